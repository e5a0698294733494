//! Power cuts.

use crate::flash::{Flash, Random, Tear};
use crate::model::{Change, Model, contents, remove, save};

const TEARS: [Tear; 4] = [Tear::Forwards, Tear::Backwards, Tear::Sparse, Tear::Noise];

/// Cuts the power during a change, and gives the chip and what it holds when the power is back.
fn interrupt<const R: usize, const W: usize, const E: usize>(
    flash: &Flash<R, W, E>,
    old: &Model,
    change: &Change,
    (bytes, tear): (usize, Tear),
) -> (Flash<R, W, E>, Model) {
    let flash = flash.duplicate();
    flash.cut_after(bytes, tear);
    let outcome = change.make(&flash);
    let flash = flash.duplicate();
    let found = contents(&flash).unwrap();
    let is_sound = found == change.applied_to(old) || (outcome.is_err() && found == *old);
    assert!(is_sound, "{change:?} cut after {bytes} bytes, {tear:?}, left {found:?}");
    (flash, found)
}

fn cut_at_every_byte<const R: usize, const W: usize, const E: usize>(sectors: usize) {
    let (flash, mut model) = (Flash::<R, W, E>::erased(sectors), Model::new());
    let bank = sectors / 2 * E;
    let mut check = |change: Change| {
        let trial = flash.duplicate();
        change.make(&trial).unwrap();
        for bytes in 0..trial.work() - flash.work() {
            for tear in TEARS {
                let (flash, mut found) = interrupt(&flash, &model, &change, (bytes, tear));
                save("next", "works").check(&flash, &mut found);
            }
        }
        change.check(&flash, &mut model);
        flash.erases().iter().sum::<usize>() / (sectors / 2)
    };
    check(save("first", "1"));
    check(save("blank", [0xFF; 40]));
    check(save("gone", "soon"));
    check(save("first", "one"));
    check(remove("gone"));
    assert_eq!(check(save("large", vec![1; bank / 2])), 1);
    assert_eq!(check(save("large", vec![2; bank / 2])), 2, "a replacement compacts");
    check(remove("large"));
    assert_eq!(check(save("gone", vec![3; bank / 2])), 3, "an addition compacts");
    // This leaves less room than any record needs.
    let header = 16_usize.next_multiple_of(W);
    let used: usize =
        [22, 59, 19 + bank / 2].iter().map(|size: &usize| size.next_multiple_of(W)).sum();
    assert_eq!(check(save("rest", vec![4; bank - header - used - 19])), 3);
    assert_eq!(check(remove("blank")), 4, "a removal compacts");
}

#[test]
fn a_cut_at_any_byte_is_safe_with_words_of_1() {
    cut_at_every_byte::<1, 1, 1024>(2);
}

#[test]
fn a_cut_at_any_byte_is_safe_with_words_of_4_and_banks_of_two_sectors() {
    cut_at_every_byte::<4, 4, 1024>(4);
}

#[test]
fn a_cut_at_any_byte_is_safe_with_words_of_32() {
    cut_at_every_byte::<8, 32, 1024>(2);
}

fn cut_again_and_again<const R: usize, const W: usize, const E: usize>(rounds: usize) {
    let (mut flash, mut model) = (Flash::<R, W, E>::erased(2), Model::new());
    let mut random = Random(7);
    for _ in 0..rounds {
        let (change, trial) = (Change::random(&mut random, E / 16), flash.duplicate());
        change.make(&trial).unwrap();
        let bytes = random.below((trial.work() - flash.work()) * 3 / 2 + 1);
        (flash, model) = interrupt(&flash, &model, &change, (bytes, TEARS[random.below(4)]));
    }
    assert!(flash.erases().iter().all(|&erases| erases > 1), "{:?}", flash.erases());
}

#[test]
fn cuts_that_follow_cuts_are_safe() {
    cut_again_and_again::<1, 1, 1024>(4000);
    cut_again_and_again::<2, 2, 2048>(2000);
    cut_again_and_again::<1, 8, 2048>(2000);
    cut_again_and_again::<32, 16, 1024>(2000);
    cut_again_and_again::<1, 32, { 128 << 10 }>(300);
}
