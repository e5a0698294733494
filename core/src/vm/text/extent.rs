//! Refusing to write out a value whose text cannot fit.
//!
//! Parts of a value may be shared, so sixty small lists can spell a text of 2⁶⁰ bytes. The measure
//! here visits each large shared part once, and so takes time by the value's memory, not its text.

use alloc::vec::Vec;

use crate::tuning::SPEED;
use crate::vm::walk::is_container;
use crate::{Result, Value, View, Vm};

/// A smaller part is cheaper to measure again than to remember.
const WORTH_REMEMBERING: u64 = 256;

/// The size of a text.
#[derive(Clone, Copy, Default)]
struct Extent {
    length: u64,
    /// How many items it has at any depth, each of which may be indented.
    items: u64,
}

/// The parts that have been measured, or nothing for a module that is being measured. A part's counter
/// of visits holds its index here, plus one.
#[derive(Default)]
struct Known(Vec<(Value, Extent)>);

impl Known {
    fn entry(&mut self, part: &Value) -> Option<&mut Extent> {
        let index = part.as_node()?.1.get().checked_sub(1)?;
        self.0.get_mut(index as usize).map(|(_, extent)| extent)
    }

    fn note(&mut self, vm: &Vm, part: &Value, extent: Extent) -> Result<()> {
        if let Some(entry) = self.entry(part) {
            *entry = extent;
        } else if let Some((_, visits)) = part.as_node() {
            vm.budget().push(&mut self.0, (part.clone(), extent))?;
            visits.set(self.0.len() as u32);
        }
        Ok(())
    }
}

impl Drop for Known {
    fn drop(&mut self) {
        self.0.iter().filter_map(|(part, _)| part.as_node()).for_each(|(_, visits)| visits.set(0));
    }
}

/// A container that is being measured.
struct Part {
    whole: Value,
    /// The container itself, or a snapshot of a module.
    contents: Value,
    next: usize,
    /// All that came before it.
    start: Extent,
}

fn least_length(leaf: &Value) -> u64 {
    match leaf.view() {
        View::Int(int) => u64::from(int.unsigned_abs().checked_ilog2().unwrap_or(0) * 3 / 10 + 1),
        _ => leaf.as_name().map_or(3, |text| text.len() as u64),
    }
}

impl Vm {
    /// Fails with "Out of memory" if the text of `value`, in any notation, is hopelessly long.
    /// Each item has `indent` bytes before it for each level.
    pub(crate) fn ensure_printable(&self, value: &Value, indent: u64) -> Result<()> {
        // A board's memory is full in a moment, and Ctrl-C ends its printing.
        if !SPEED {
            return Ok(());
        }
        // A small host may print more than it can hold, and no host has a terabyte to spare.
        let most = (self.budget().limits().memory as u64).clamp(1 << 30, 1 << 40);
        let (mut known, mut outer, mut length) = (Known::default(), Vec::new(), 0_u64);
        let (mut part, mut items) = (self.open_part(value, Extent::default(), &mut known)?, 0_u64);
        while length <= most {
            self.budget().work(1)?;
            let item = match part.contents.view() {
                View::Quot(list) => list.get(part.next),
                View::Dict(dict) if part.next < dict.len() => {
                    let (key, item, _) = dict.at(part.next);
                    length += key.len() as u64;
                    Some(item)
                }
                _ => None,
            };
            part.next += 1;
            // A separator or a bracket.
            length += 1;
            let margin = indent * outer.len() as u64;
            if item.is_some() {
                (length, items) = (length + margin + indent, items + 1);
            }
            match item {
                Some(item) if !is_container(item) => length += least_length(item),
                Some(item) if let Some(measured) = known.entry(item) => {
                    let margins = measured.items.saturating_mul(margin + indent).min(most);
                    (length, items) = (length + measured.length + margins, items + measured.items);
                }
                Some(item) => {
                    let inner = self.open_part(item, Extent { length, items }, &mut known)?;
                    self.budget().push(&mut outer, core::mem::replace(&mut part, inner))?;
                }
                None => {
                    let Some(parent) = outer.pop() else { return Ok(()) };
                    let Part { whole, contents, start, .. } = core::mem::replace(&mut part, parent);
                    drop(contents);
                    // The two holders are its container and `whole`.
                    let is_shared = whole.as_node().is_some_and(|(holders, _)| holders > 2);
                    if is_shared && length - start.length >= WORTH_REMEMBERING {
                        // It may come again at another depth.
                        let items = items - start.items;
                        let length = (length - start.length).saturating_sub(items * margin);
                        known.note(self, &whole, Extent { length, items })?;
                    }
                }
            }
        }
        Err(self.budget().exhausted())
    }

    fn open_part(&self, whole: &Value, start: Extent, known: &mut Known) -> Result<Part> {
        let contents = match whole.view() {
            View::Module(module) => {
                known.note(self, whole, Extent::default())?;
                self.contents(module)?.into()
            }
            _ => whole.clone(),
        };
        Ok(Part { whole: whole.clone(), contents, next: 0, start })
    }
}
