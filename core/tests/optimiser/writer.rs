//! Writes a random program by a grammar.

use fastrand::Rng;

/// The rules for each capital. In a rule, `v` and `w` stand for an int and a list variable, the same
/// throughout. Rules without a capital come first, and end the recursion.
pub type Grammar = &'static [(char, &'static [&'static str])];

pub struct Writer {
    random: Rng,
    text: String,
    grammar: Grammar,
}

impl Writer {
    pub fn new(random: Rng, grammar: Grammar) -> Writer {
        Writer { random, text: String::new(), grammar }
    }

    pub fn write(mut self, rule: &str, depth: u32) -> String {
        self.expand(rule, depth);
        self.text
    }

    fn expand(&mut self, rule: &str, depth: u32) {
        let int = ["x", "y", "z"][self.random.usize(..3)];
        let list = ["p", "q"][self.random.usize(..2)];
        let is_in_word = |at: Option<usize>| {
            let byte = at.and_then(|at| rule.as_bytes().get(at));
            byte.is_some_and(|&byte| byte.is_ascii_alphabetic() || byte == b'"')
        };
        for (at, character) in rule.char_indices() {
            let stands_alone = !is_in_word(at.checked_sub(1)) && !is_in_word(Some(at + 1));
            let rules = self.grammar.iter().find(|rules| rules.0 == character);
            match (character, rules) {
                _ if !stands_alone => self.text.push(character),
                ('v', _) => self.text.push_str(int),
                ('w', _) => self.text.push_str(list),
                ('X', Some((_, rules))) => {
                    // Mischief in the middle of a loop, once its code is compiled.
                    let is_rare = self.random.bool();
                    self.text.push_str(if is_rare { "(x 3 mod 0 ==) (" } else { "" });
                    self.choose(rules, depth.max(1));
                    self.text.push_str(if is_rare { ") when" } else { "" });
                }
                (_, Some((_, rules))) => self.choose(rules, depth),
                _ => self.text.push(character),
            }
        }
    }

    fn choose(&mut self, rules: &[&str], depth: u32) {
        let simple = rules.iter().take_while(|rule| !rule.contains(char::is_uppercase)).count();
        let count = if depth == 0 || self.random.u8(..4) == 0 { simple } else { rules.len() };
        let rule = rules[self.random.usize(..count.max(1))];
        self.expand(rule, depth.saturating_sub(1));
    }
}
