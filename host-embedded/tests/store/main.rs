//! Saved symbols on a simulated NOR flash.

mod addresses;
mod flash;
mod model;
mod power;

use min_core::host::Store;
use min_core::{ErrorKind, Vm};
use min_embedded::FlashStore;

use flash::{Flash, Random};
use model::{Change, FULL, Model, contents, remove, save, store};

type Small = Flash<1, 4, 1024>;

/// Two sectors of [`Small`] after [`FORMAT_1_PROGRAM`]. Boards hold such bytes: never change it.
const FORMAT_1: &[u8] = include_bytes!("format-1.bin");
const FORMAT_1_PROGRAM: &str = r#"
    0 :count >count (dup *) :square >square 1 :gone >gone
    (count succ @count >count) 50 times
    (null true -7 2.5 "text" {(1) :key}) =every >every
    'gone remove-symbol"#;

/// The text of what a program leaves on top, on a board that has just started.
fn run(store: impl Store + 'static, program: &str) -> Result<String, String> {
    let mut vm = Vm::builder().store(store).build();
    let text = vm.eval(program).and_then(|()| vm.pop()).and_then(|top| vm.text(&top));
    text.map(|text| String::from_utf8_lossy(&text).into()).map_err(|error| error.message().into())
}

#[test]
fn an_image_of_format_1_opens() {
    let flash = Small::holding(FORMAT_1.to_vec());
    let run = |program| run(store(&flash), program).unwrap();
    assert_eq!(run("saved-symbols"), r#"("count" "square" "every")"#);
    assert_eq!(run("<count <square count square"), "2500");
    assert_eq!(run(r#"<every every (null true -7 2.5 "text" {(1) :key}) =="#), "true");
    assert_eq!(flash.work(), 0, "reading changes nothing");
}

#[test]
fn format_1_is_what_is_written() {
    let flash = Small::erased(2);
    run(store(&flash), &format!("{FORMAT_1_PROGRAM} 0")).unwrap();
    assert_eq!(flash.image(), FORMAT_1);
}

/// The image of format 1, with a field of one bank's header changed and its checksum made good.
fn with_header(bank: usize, at: usize, field: &[u8], mut image: Vec<u8>) -> Vec<u8> {
    let header = &mut image[bank * 1024..][..16];
    header[at..][..field.len()].copy_from_slice(field);
    let checksum = crc32fast::hash(&header[..12]);
    header[12..].copy_from_slice(&checksum.to_le_bytes());
    image
}

fn assert_refused<const W: usize>(flash: &Flash<1, W, 1024>, message: &str) {
    let changes = [save("a", "1"), remove("count")].map(|change| change.make(flash).unwrap_err());
    for error in changes.iter().chain([&contents(flash).unwrap_err()]) {
        assert_eq!((error.kind(), &*error.message()), (ErrorKind::Host, message));
    }
    assert_eq!(flash.work(), 0);
}

#[test]
fn an_unknown_version_in_either_bank_is_refused_and_kept() {
    for bank in 0..2 {
        let flash = Small::holding(with_header(bank, 4, &[2], FORMAT_1.to_vec()));
        assert_refused(&flash, "Unknown version or layout of saved symbols");
    }
}

#[test]
fn another_word_or_bank_size_is_refused_and_kept() {
    let message = "Unknown version or layout of saved symbols";
    assert_refused(&Flash::<1, 8, 1024>::holding(FORMAT_1.to_vec()), message);
    assert_refused(&Small::holding([FORMAT_1, &[0xFF; 2048]].concat()), message);
}

#[test]
fn the_generation_may_wrap() {
    let image = with_header(0, 8, &(u32::MAX - 1).to_le_bytes(), FORMAT_1.to_vec());
    let flash = Small::holding(with_header(1, 8, &u32::MAX.to_le_bytes(), image));
    for count in 51..200 {
        let program = "<count count succ @count >count <count count";
        assert_eq!(run(store(&flash), program), Ok(count.to_string()));
    }
    assert!(flash.erases().iter().all(|&erases| erases > 0));
}

#[test]
fn a_symbol_whose_record_has_no_value_can_be_removed() {
    let record = b"A\x01\0\0\0\0\0\0a";
    let mut image = [&FORMAT_1[..16], record, &crc32fast::hash(record).to_le_bytes()].concat();
    image.resize(2048, 0xFF);
    let flash = Small::holding(image);
    assert_eq!(run(store(&flash), "saved-symbols").unwrap(), r#"("a")"#);
    assert!(run(store(&flash), "<a a").is_err());
    assert_eq!(run(store(&flash), "'a remove-symbol saved-symbols").unwrap(), "()");
}

#[test]
fn only_the_region_is_touched() {
    let flash = Small::holding(vec![0x5A; 5 * 1024]);
    let program = "0 :n (n succ @n >n) 200 times <n n";
    assert_eq!(run(FlashStore::new(flash.clone(), 1024..4096), program).unwrap(), "200");
    let image = flash.image();
    assert!(image[..1024].iter().chain(&image[3072..]).all(|&byte| byte == 0x5A));
}

#[test]
fn a_bad_region_is_an_error() {
    for (start, end) in [(0, 0), (0, 1024), (512, 2560), (2048, 0), (0, 8192), (0, u32::MAX)] {
        let outcome = run(FlashStore::new(Small::erased(4), start..end), "1 :a >a");
        assert_eq!(outcome.unwrap_err(), "Saved symbols need two whole sectors");
    }
}

#[test]
fn a_full_store_loses_nothing_and_can_be_emptied() {
    let (flash, mut model) = (Small::erased(2), Model::new());
    save("a", [1; 488]).check(&flash, &mut model);
    save("b", [2; 488]).check(&flash, &mut model);
    let work = flash.work();
    for change in [save("c", ""), save("a", [3; 489]), save("huge", vec![0; 17 << 20])] {
        assert_eq!(change.make(&flash).unwrap_err().message(), FULL);
    }
    assert_eq!((flash.work(), &contents(&flash).unwrap()), (work, &model));
    for change in [save("a", [3; 488]), remove("b"), save("c", "")] {
        change.check(&flash, &mut model);
    }
    assert_eq!(model, [(b"a".to_vec(), vec![3; 488]), (b"c".to_vec(), vec![])]);
}

#[test]
fn wear_is_even_and_low() {
    let flash = Small::erased(8);
    run(store(&flash), "1 :fixed >fixed 0 :n (n succ @n >n) 10000 times 0").unwrap();
    let erases = flash.erases();
    let (least, most) = (erases.iter().min().unwrap(), erases.iter().max().unwrap());
    assert!(*least > 0 && most - least <= 1 && *most <= 25, "{erases:?}");
}

#[test]
fn a_change_that_changes_nothing_writes_nothing() {
    let (flash, mut model) = (Small::erased(2), Model::new());
    remove("a").check(&flash, &mut model);
    assert_eq!(flash.work(), 0);
    save("a", "same").check(&flash, &mut model);
    let work = flash.work();
    save("a", "same").check(&flash, &mut model);
    assert_eq!(flash.work(), work);
}

#[test]
fn a_worn_byte_loses_nothing() {
    for worn in (0..2048).step_by(7) {
        let (flash, mut model) = (Small::erased(2), Model::new());
        flash.0.borrow_mut().worn = Some(worn);
        for round in 0..30 {
            let change = save(["a", "b"][round % 2], [round as u8; 60]);
            match change.make(&flash) {
                Ok(_) => model = change.applied_to(&model),
                Err(error) => assert_eq!(error.message(), "Cannot write the flash"),
            }
            assert_eq!(contents(&flash).unwrap(), model, "byte {worn}, round {round}");
        }
    }
}

#[test]
fn one_failed_read_loses_nothing() {
    let (flash, mut model) = (Small::erased(2), Model::new());
    for change in [save("a", [1; 100]), save("b", [2; 500]), save("b", [3; 500]), remove("a")] {
        let trial = flash.duplicate();
        change.make(&trial).unwrap();
        for read in flash.0.borrow().reads..trial.0.borrow().reads {
            let flash = flash.duplicate();
            flash.0.borrow_mut().bad_read = Some(read);
            let outcome = change.make(&flash);
            let found = contents(&flash).unwrap();
            assert!(found == change.applied_to(&model) || (outcome.is_err() && found == model));
        }
        change.check(&flash, &mut model);
    }
}

#[test]
fn listing_a_long_log_takes_linear_time() {
    let flash = Flash::<1, 4, { 32 << 10 }>::erased(2);
    for _ in 0..700 {
        save("a", "1").make(&flash).unwrap();
        remove("a").make(&flash).unwrap();
    }
    flash.0.borrow_mut().reads = 0;
    assert_eq!(contents(&flash).unwrap(), []);
    assert_eq!(flash.erases(), [1, 0]);
    assert!(flash.0.borrow().reads < 10 * 1400);
}

fn follow_the_model<const R: usize, const W: usize, const E: usize>(sectors: usize, rounds: usize) {
    for seed in 1..=3 {
        let (flash, mut model) = (Flash::<R, W, E>::erased(sectors), Model::new());
        let mut random = Random(seed);
        for _ in 0..rounds {
            // Large enough to fill the store now and then.
            Change::random(&mut random, sectors / 2 * E / 3).check(&flash, &mut model);
        }
    }
}

#[test]
fn random_changes_follow_the_model() {
    follow_the_model::<1, 1, 1024>(2, 1000);
    follow_the_model::<2, 2, 1024>(5, 500);
    follow_the_model::<4, 4, 4096>(2, 300);
    follow_the_model::<1, 8, 2048>(4, 300);
    follow_the_model::<32, 16, 1024>(2, 1000);
    follow_the_model::<4, 32, 1024>(2, 1000);
    follow_the_model::<1, 1, { 128 << 10 }>(2, 25);
    follow_the_model::<32, 32, { 128 << 10 }>(2, 25);
}

#[test]
fn foreign_content_is_an_empty_store() {
    let mut random = Random(3);
    let mut images = vec![vec![0; 2048], b"minS".repeat(512)];
    images.extend((0..200).map(|_| (0..2048).map(|_| random.byte()).collect()));
    for image in images {
        let (flash, mut model) = (Small::holding(image), Model::new());
        assert_eq!((contents(&flash).unwrap(), flash.work()), (vec![], 0));
        save("a", "1").check(&flash, &mut model);
    }
}

#[test]
fn a_damaged_store_invents_nothing_and_goes_on_working() {
    let mut random = Random(5);
    for _ in 0..1500 {
        let (flash, mut model, mut saved) = (Small::erased(2), Model::new(), Model::new());
        for _ in 0..random.below(40) {
            let change = Change::random(&mut random, 60);
            change.make(&flash).unwrap();
            saved.extend(change.applied_to(&Model::new()));
        }
        let mut image = flash.image();
        for _ in 0..=random.below(8) {
            let (start, length) = (random.below(2048), 1 << random.below(8));
            let fill = [Some(0), Some(0xFF), None][random.below(3)];
            for byte in image.iter_mut().skip(start).take(length) {
                *byte = fill.unwrap_or_else(|| random.byte());
            }
        }
        let flash = Small::holding(image);
        model.extend(contents(&flash).unwrap());
        assert!(model.iter().all(|symbol| saved.contains(symbol)));
        save("new", "value").check(&flash, &mut model);
    }
}
