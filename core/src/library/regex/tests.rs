//! The two engines are built by unrelated code, so each checks the other.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::*;

fn compact_vm() -> Vm {
    Vm::lite_builder().build()
}

struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.below(choices.len())]
    }

    fn pattern(&mut self, depth: usize) -> String {
        const ATOMS: &[&str] = &["a", "a", "b", "B", ".", "[ab]", "[^a]", r"\s", "[b-a]", "^", "$"];
        const REPEATS: &[&str] =
            &["", "", "", "", "*", "+", "?", "*?", "+?", "??", "{0}", "{2}", "{2,}", "{1,3}?"];
        let mut pattern = String::new();
        for index in 0..=self.below(4) {
            if index > 0 && self.below(4) == 0 {
                pattern.push('|');
            }
            let atom = match depth > 0 && self.below(3) == 0 {
                true => format!("({})", self.pattern(depth - 1)),
                false => self.pick(ATOMS).into(),
            };
            let repeat = if atom == "^" || atom == "$" { "" } else { self.pick(REPEATS) };
            pattern.extend([&atom, repeat]);
        }
        pattern
    }
}

/// The subject with every group of every match spelled out.
fn marked(vm: &Vm, pattern: &str, modifiers: Modifiers, subject: &str) -> Result<Str> {
    let replacement = Replacement { text: b"<$0|$1|$2|$3|$9>", unescapes_slash: false };
    let marked = with_matcher(vm, pattern.as_bytes(), modifiers, &mut |matcher| {
        let marked = replace_all(vm, matcher, &subject.into(), replacement)?;
        let has_mark = marked.as_str().unwrap().contains(&b'<');
        assert_eq!(
            matcher.is_match(subject.as_bytes(), vm.budget())?,
            has_mark,
            "{pattern} on {subject:?}"
        );
        Ok(marked)
    })?;
    Ok(marked.as_str().unwrap().clone())
}

#[test]
fn the_engines_agree() {
    let (fast, compact, mut dice) = (Vm::new(), compact_vm(), Dice(1));
    for _ in 0..3000 {
        let pattern = dice.pattern(2);
        let [ignores_case, is_multiline, dot_takes_all] = [(); 3].map(|()| dice.below(3) == 0);
        let modifiers = Modifiers { ignores_case, is_multiline, dot_takes_all };
        for length in 0..9 {
            let bytes = (0..length).map(|_| dice.pick(&["a", "a", "b", "b", "B", "\n", "\r"]));
            let subject: String = bytes.collect();
            assert_eq!(
                marked(&fast, &pattern, modifiers, &subject).unwrap(),
                marked(&compact, &pattern, modifiers, &subject).unwrap(),
                "{pattern} on {subject:?}"
            );
        }
    }
}

#[test]
fn deep_groups_need_no_native_stack() {
    let pattern = format!("{}a{}", "(".repeat(30_000), ")".repeat(30_000));
    let marked = marked(&Vm::new(), &pattern, Modifiers::default(), "ba").unwrap();
    assert_eq!(marked, "b<a|a|a|a|a>".into());
}

#[test]
fn a_huge_pattern_is_refused() {
    for vm in [Vm::new(), compact_vm()] {
        let error = marked(&vm, "(a{9999}){99999}", Modifiers::default(), "a").unwrap_err();
        assert!(error.message().contains("too large"), "{error}");
        let marked = marked(&vm, "^a{1000}", Modifiers::default(), &"a".repeat(1001)).unwrap();
        assert!(marked.ends_with(b"a||||>a"));
    }
}

#[test]
fn a_pattern_still_works_after_the_cache_has_forgotten_it() {
    let vm = compact_vm();
    let numbers: Vec<String> = (0..600).map(|number| format!("{}", number % 300)).collect();
    for number in &numbers {
        let marked = marked(&vm, number, Modifiers::default(), number).unwrap();
        assert_eq!(marked, format!("<{number}||||>").as_str().into());
    }
}

#[test]
fn the_first_alternative_wins_when_all_start_alike() {
    for vm in [Vm::new(), compact_vm()] {
        let marked = marked(&vm, ".*one|.*two", Modifiers::default(), "one two").unwrap();
        assert_eq!(marked, "<one||||>< two||||>".into());
    }
}
