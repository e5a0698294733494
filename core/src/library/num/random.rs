//! Pseudo-random numbers.

use core::cell::Cell;

use crate::op::Intrinsic;
use crate::vm::steps::done;
use crate::{Args, Next, Op, Result, Vm, invalid};

pub(super) static OPS: &[Op] = &[
    Op::new("random", "int -> int", random)
        .intrinsic(Intrinsic::Leaf)
        .doc(
            "A pseudo-random int from 0 up to, but not including, the given one. Every run draws \
             the same sequence unless it calls `randomize`. Not fit for keys or passwords.",
        )
        .example("6 random 6 <", "(true)"),
    Op::new("randomize", "->", randomize)
        .doc("Seeds `random` from the host's entropy or clock, if it has either.")
        .example("randomize 1 random", "(0)"),
];

/// SplitMix64: one word of state, of which any value is a good seed.
#[derive(Default)]
struct Generator(Cell<u64>);

impl Generator {
    fn next(&self) -> u64 {
        self.0.update(|state| state.wrapping_add(0x9e37_79b9_7f4a_7c15));
        let mut bits = self.0.get();
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ (bits >> 31)
    }

    /// Draws again when the bits come out too large, since a remainder would favour small results.
    fn up_to(&self, largest: u64) -> u64 {
        loop {
            let drawn = self.next().unbounded_shr(largest.leading_zeros());
            if drawn <= largest {
                return drawn;
            }
        }
    }
}

fn random(vm: &mut Vm, args: Args) -> Result<Next> {
    let bound = u64::try_from(args.int(0)).map_err(|_| invalid!("The bound is negative"))?;
    let drawn = vm.state_or_default::<Generator>().up_to(bound.saturating_sub(1));
    done(vm.push(drawn.cast_signed()))
}

fn randomize(vm: &mut Vm, _: Args) -> Result<Next> {
    if let Some(seed) = vm.fresh_seed() {
        // The old state is mixed in, so that two calls within one tick of a clock differ.
        let generator = vm.state_or_default::<Generator>();
        generator.0.set(generator.next() ^ seed);
    }
    Ok(Next::Done)
}

#[cfg(test)]
mod tests {
    use core::time::Duration;

    use crate::{Builder, Next, Parser, Status, Vm};

    fn draw_after_randomize(host: Builder) -> i64 {
        let mut vm = host.build();
        let mut parser = Parser::new("(randomize 1000000000000 random)".into(), "test".into());
        let code = parser.next_value(vm.budget()).unwrap().unwrap();
        vm.begin(Next::Run(code.as_quot().unwrap().clone())).unwrap();
        assert!(matches!(vm.run(1000), Ok(Status::Finished)));
        vm.pop().unwrap().as_int().unwrap()
    }

    #[test]
    fn randomize_takes_entropy_then_the_clock_then_nothing() {
        let draw = |seed: Option<u64>, seconds: u64| {
            let host = Vm::builder().entropy(move || seed);
            draw_after_randomize(host.clock(move || Duration::from_secs(seconds)))
        };
        assert_ne!(draw(Some(1), 5), draw(Some(2), 5));
        assert_eq!(draw(Some(1), 5), draw(Some(1), 6));
        assert_ne!(draw(None, 5), draw(None, 6));
        assert_eq!(draw_after_randomize(Vm::builder()), draw_after_randomize(Vm::builder()));
    }
}
