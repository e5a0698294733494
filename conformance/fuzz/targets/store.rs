//! The flash store: any image, then changes, power cuts and damage, against a model.

#![no_main]
#![allow(dead_code, reason = "the tests use more of their doubles")]

#[path = "../../../host-embedded/tests/store/flash.rs"]
mod flash;
#[path = "../../../host-embedded/tests/store/model.rs"]
mod model;

use libfuzzer_sys::arbitrary::{self, Arbitrary};
use min_core::host::Store;
use min_core::{Result, Vm};

use flash::{Flash, Tear};
use model::{Change, Model, contents, remove, save, store};

const NAMES: [&str; 6] = ["", "a", "ab", "b", "größe", "a-name-that-is-longer-than-any-word"];
const TEARS: [Tear; 4] = [Tear::Forwards, Tear::Backwards, Tear::Sparse, Tear::Noise];

#[derive(Arbitrary, Debug)]
struct Input {
    geometry: u8,
    steps: Vec<Step>,
    banks: [Vec<Block>; 2],
}

/// A part of the first image. Checksums are made good, as the fuzzer would not find them.
#[derive(Arbitrary, Debug)]
enum Block {
    Header { generation: u32, layout: Option<u32> },
    Record { kind: u8, name: u8, packed: Vec<u8> },
    Raw(Vec<u8>),
}

#[derive(Arbitrary, Debug)]
enum Step {
    Change(Wish),
    Cut { wish: Wish, after: u16, tear: u8 },
    Damage { at: u16, length: u8, fill: u8 },
}

/// The removal of a name, or its new value as a byte and a count.
#[derive(Arbitrary, Debug)]
struct Wish(u8, Option<(u8, u16)>);

fn pick<T: Copy>(choices: &[T], number: u8) -> T {
    choices[usize::from(number) % choices.len()]
}

impl Wish {
    fn change(&self, bank: usize) -> Change {
        let name = pick(&NAMES, self.0);
        self.1.map_or(remove(name), |(byte, count)| save(name, vec![byte; count as usize % bank]))
    }
}

impl Block {
    fn bytes(&self, own_layout: u32) -> Vec<u8> {
        let body = match self {
            Block::Header { generation, layout } => {
                [*b"minS", layout.unwrap_or(own_layout).to_le_bytes(), generation.to_le_bytes()]
                    .concat()
            }
            Block::Record { kind, name, packed } => {
                let name = pick(&NAMES, *name).as_bytes();
                let head = [pick(b"ARD?", *kind), name.len() as u8, 0, 0];
                [&head, &(packed.len() as u32).to_le_bytes(), name, packed].concat()
            }
            Block::Raw(bytes) => return bytes.clone(),
        };
        [&body[..], &crc32fast::hash(&body).to_le_bytes()].concat()
    }
}

/// Loads and removes each symbol, whatever its value is.
fn empty(store: &mut impl Store, vm: &Vm) -> Result<()> {
    let mut names = Vec::new();
    store.names(vm, &mut |name| {
        names.push(name.into());
        Ok(())
    })?;
    for name in &names {
        assert!(!matches!(store.load(vm, name), Ok(None)), "a listed name is not found");
        assert!(store.remove(vm, name).unwrap());
    }
    Ok(())
}

thread_local!(static VM: Vm = Vm::builder().build());

fn follow<const R: usize, const W: usize, const E: usize>(sectors: usize, input: &Input) {
    let bank = sectors / 2 * E;
    let mut image = Vec::new();
    for (blocks, end) in input.banks.iter().zip([bank, sectors * E]) {
        for block in blocks {
            image.extend(block.bytes((1 | W << 8 | (sectors / 2) << 16) as u32));
            image.resize(image.len().next_multiple_of(W), 0xFF);
        }
        image.resize(end, 0xFF);
    }
    let mut flash = Flash::<R, W, E>::holding(image);
    if let Err(error) = VM.with(|vm| empty(&mut store(&flash), vm)) {
        assert_eq!(error.message(), "Unknown version or layout of saved symbols");
        assert!(save("a", "1").make(&flash).is_err() && flash.work() == 0);
        return;
    }
    let (mut model, mut saved) = (Model::new(), Model::new());
    assert_eq!(contents(&flash).unwrap(), model);
    // Damage can bring back what the first image held, which the model does not know.
    let may_damage = input.banks.iter().flatten().all(|block| matches!(block, Block::Raw(_)));
    for step in input.steps.iter().take(64) {
        match *step {
            Step::Change(ref wish) => wish.change(bank).check(&flash, &mut model),
            Step::Cut { ref wish, after, tear } => {
                let change = wish.change(bank);
                flash.cut_after(usize::from(after) % (3 * bank), pick(&TEARS, tear));
                let outcome = change.make(&flash);
                flash = flash.duplicate();
                let found = contents(&flash).unwrap();
                assert!(found == change.applied_to(&model) || (outcome.is_err() && found == model));
                // So can damage complete a record that the cut has left one byte short.
                saved.extend(change.applied_to(&Model::new()));
                model = found;
            }
            Step::Damage { at, length, fill } if may_damage => {
                let mut image = flash.image();
                let rest = image.iter_mut().skip(usize::from(at) % (2 * bank));
                rest.take(length.into()).for_each(|byte| *byte = fill);
                flash = Flash::holding(image);
                model = contents(&flash).unwrap();
                assert!(model.iter().all(|symbol| saved.contains(symbol)), "a value is invented");
            }
            Step::Damage { .. } => {}
        }
        saved.extend(model.iter().cloned());
    }
}

libfuzzer_sys::fuzz_target!(|input: Input| {
    match input.geometry % 6 {
        0 => follow::<1, 1, 128>(2, &input),
        1 => follow::<2, 2, 32>(9, &input),
        2 => follow::<4, 4, 256>(2, &input),
        3 => follow::<32, 8, 96>(4, &input),
        4 => follow::<1, 16, 64>(6, &input),
        _ => follow::<8, 32, 256>(2, &input),
    }
});
