//! Patterns, by which compiled code tells one kind of object from another.

use super::{Dict, Flags, Module, Repr, Storage, Str, Table, Value};

impl Value {
    /// Has `look` see the entries of a plain dictionary, or of a module that has only symbols, in a
    /// table of its own.
    #[inline]
    fn with_entries<T>(&self, look: impl FnOnce(&Dict) -> T) -> Option<T> {
        match &self.0 {
            Repr::Dict(dict) => Some(look(dict)),
            Repr::Module(module) => match &*module.storage() {
                Storage::Table(Table {
                    spaces: [Some(symbols), None],
                    backing: None,
                    is_shared_dict: false,
                    ..
                }) => Some(look(symbols)),
                _ => None,
            },
            _ => None,
        }
    }

    /// A small dictionary or module with this one's keys, and `null` for the entries that are not
    /// `kept`. No program ever sees it.
    pub(crate) fn pattern(&self, kept: &dyn Fn(&Str, &Value) -> bool) -> Option<Value> {
        let pattern = self.with_entries(|dict| {
            let entries = (0..dict.len()).map(|position| dict.at(position));
            let values = entries.map(|(key, value, flags)| {
                let is_kept = !flags.has(Flags::WRAPPED) && kept(key, value);
                if is_kept { value.clone() } else { Value::NULL }
            });
            (dict.len() <= Table::LARGE && dict.key_set().is_some())
                .then(|| dict.with_values(values.collect()))
        })??;
        Some(match self.0 {
            Repr::Dict(_) => pattern.into(),
            _ => {
                let table = Table { spaces: [Some(pattern), None], ..Table::default() };
                Module::new(Storage::Table(table), None).into()
            }
        })
    }

    /// Whether this has the keys of a pattern, and the very entries that it has kept.
    #[inline(never)]
    pub(crate) fn is_like(&self, pattern: &Value) -> bool {
        let is_like = |own: &Dict, wanted: &Dict| {
            own.has_keys_of(wanted)
                && wanted.values().iter().enumerate().filter(|it| !it.1.is_scalar()).all(
                    |(position, kept)| {
                        let (_, value, flags) = own.at(position);
                        value.is_identical(kept) && !flags.has(Flags::WRAPPED)
                    },
                )
        };
        core::mem::discriminant(&self.0) == core::mem::discriminant(&pattern.0)
            && self.with_entries(|own| pattern.with_entries(|wanted| is_like(own, wanted)))
                == Some(Some(true))
    }

    /// Whether this is an operator, or a short quotation with a word in it.
    pub(crate) fn looks_like_code(&self) -> bool {
        match &self.0 {
            Repr::Quot(quot) => quot.len() < 256 && quot.iter().any(|it| it.as_symbol().is_some()),
            other => matches!(other, Repr::Operator(_)),
        }
    }
}
