//! What the instructions do with their operands. `None` is a miss, and leaves all as it was.

use crate::compile::{Access, Binary, Operand, Sink, Store};
use crate::library::logic::are_close;
use crate::op::LONG_TEXT;
use crate::value::Repr;
use crate::vm::scopes::Binding;
use crate::{Value, Vm};

impl Vm {
    #[inline(always)]
    pub(super) fn fetch(&self, Operand(index): Operand) -> Option<&Value> {
        // A negative index fails the first bounds check, so that check also tells cell from stack.
        match self.scopes.cells.get(index as usize) {
            Some(cell) => Some(&cell.value),
            None => self.stack.items.get(self.stack.items.len().wrapping_add(index as usize)),
        }
    }

    #[inline(always)]
    pub(super) fn int(&self, operand: Operand) -> Option<i64> {
        self.fetch(operand)?.as_int()
    }

    pub(super) fn bool(&self, operand: Operand) -> Option<bool> {
        self.fetch(operand)?.as_bool()
    }

    #[inline(always)]
    pub(super) fn uncover(&mut self, count: usize) -> Option<()> {
        if self.stack.free() >= count { Some(()) } else { self.uncover_slowly(count) }
    }

    #[cold]
    #[inline(never)]
    fn uncover_slowly(&mut self, count: usize) -> Option<()> {
        self.stack.uncover(count, &self.budget).ok()
    }

    #[inline(always)]
    pub(super) fn put(&mut self, to: Sink, value: Value) -> Option<()> {
        let items = &mut self.stack.items;
        if to == Sink::PUSH && items.len() != items.capacity() {
            items.push(value);
            return Some(());
        }
        self.put_anywhere(to, value)
    }

    #[inline(never)]
    fn put_anywhere(&mut self, to: Sink, value: Value) -> Option<()> {
        let place = match self.scopes.cells.get_mut(to.0 as usize) {
            Some(cell) => cell.is_defined().then_some(&mut cell.value),
            None if to == Sink::PUSH => return self.stack.push(value, &self.budget).ok(),
            None => {
                let (depth, pops) = to.depth_and_pops();
                self.uncover(depth)?;
                let index = self.stack.items.len().wrapping_sub(depth);
                self.stack.drop_top(pops);
                self.stack.items.get_mut(index)
            }
        };
        place?.assign(value);
        Some(())
    }

    #[inline(always)]
    pub(super) fn take(&mut self, access: Access, from: Operand) -> Option<Value> {
        match access {
            Access::Variable => self.fetch(from)?.share_data(),
            Access::Clone => self.fetch(from).map(Value::share),
            Access::Take => {
                Some(core::mem::take(&mut self.scopes.cells.get_mut(from.0 as usize)?.value))
            }
            Access::Pop => self.uncover(1).and_then(|()| self.stack.items.pop()),
        }
    }

    #[inline(always)]
    pub(super) fn transfer(&mut self, access: Access, from: Operand, to: Sink) -> Option<()> {
        let value = self.take(access, from)?;
        self.put(to, value)
    }

    /// Reads a variable that may be in a module.
    #[inline]
    pub(super) fn load(&mut self, slot: u32, depth: u32, to: Sink) -> Option<()> {
        self.scopes.depth = depth;
        let value = self.scopes.slot_entry(slot);
        self.pay_for_walks();
        if value.is_data() { self.put(to, value) } else { None }
    }

    /// Either function may be missing, for an operator that does not take such numbers.
    #[inline(never)]
    pub(super) fn arithmetic(
        &mut self,
        x: &Binary,
        ints: Option<fn(i64, i64) -> Option<i64>>,
        floats: Option<fn(f64, f64) -> f64>,
    ) -> Option<()> {
        let (a, b) = (self.fetch(x.a)?, self.fetch(x.b)?);
        let result = match (a.as_int(), b.as_int(), ints) {
            (Some(a), Some(b), Some(ints)) => ints(a, b)?.into(),
            _ => floats?(a.as_num()?, b.as_num()?).into(),
        };
        self.put(x.to, result)
    }

    /// `<`, or with `or_equal`, `<=`.
    #[inline(never)]
    pub(super) fn precedes(&self, a: Operand, b: Operand, or_equal: bool) -> Option<bool> {
        let (a, b) = (self.fetch(a)?, self.fetch(b)?);
        let order = match (&a.0, &b.0) {
            (Repr::Int(a), Repr::Int(b)) => a.cmp(b),
            (Repr::Str(a), Repr::Str(b)) if a.len() < LONG_TEXT => a[..].cmp(b),
            _ => {
                let (a, b) = (a.as_num()?, b.as_num()?);
                return Some(a < b || (or_equal && are_close(a, b)));
            }
        };
        Some(order.is_lt() || (or_equal && order.is_eq()))
    }

    #[inline(never)]
    pub(super) fn is_equal(&self, a: Operand, b: Operand) -> Option<bool> {
        let (a, b) = (self.fetch(a)?, self.fetch(b)?);
        match (&a.0, &b.0) {
            (Repr::Int(a), Repr::Int(b)) => Some(a == b),
            (Repr::Str(a), Repr::Str(b)) if a.len() < LONG_TEXT => Some(a == b),
            (Repr::Quot(a), Repr::Quot(b)) if a.is_empty() || b.is_empty() => {
                Some(a.len() == b.len())
            }
            _ if let Some((a, b)) = a.as_num().zip(b.as_num()) => Some(are_close(a, b)),
            _ if a.is_data() && b.is_data() => {
                self.equal(a, b).map_err(|error| self.budget.defer(error)).ok()
            }
            _ => None,
        }
    }

    /// The entry for two bools in a truth table.
    #[inline(never)]
    pub(super) fn look_up(&self, table: u8, a: Operand, b: Operand) -> Option<bool> {
        Some(table >> (2 * u8::from(self.bool(a)?) + u8::from(self.bool(b)?)) & 1 == 1)
    }

    #[inline(always)]
    fn take_to_store(&mut self, store: &Store) -> Option<Value> {
        let value = self.take(store.access, store.from)?;
        Some(Binding::stored(value, store.quoted))
    }

    #[inline(always)]
    pub(super) fn define_variable(&mut self, store: &Store, base: u32) -> Option<()> {
        let depth = base + u32::from(store.level);
        self.scopes
            .cells
            .get(store.slot as usize)
            .filter(|cell| cell.depth != depth || !cell.is_sealed())?;
        self.budget.reserve(&mut self.scopes.trail, 1).ok()?;
        let value = self.take_to_store(store)?;
        self.scopes.define_at(store.slot, depth, value);
        Some(())
    }

    #[inline]
    pub(super) fn bind_variable(&mut self, store: &Store, base: u32) -> Option<()> {
        if !self.scopes.cells.get(store.slot as usize)?.is_defined() {
            let depth = base + u32::from(store.level);
            return self.bind_elsewhere(store, depth);
        }
        let value = self.take_to_store(store)?;
        self.scopes.cells[store.slot as usize].value.assign(value);
        Some(())
    }

    /// Binds a name that is in a module, or that `define` has not made.
    #[inline(never)]
    fn bind_elsewhere(&mut self, store: &Store, depth: u32) -> Option<()> {
        self.scopes.depth = depth;
        // Writing to a module can fail, so a popped value must stay until it has not.
        let pops = store.access == Access::Pop;
        self.stack.uncover(pops.into(), &self.budget).ok()?;
        let access = if pops { Access::Clone } else { store.access };
        let value = self.take_to_store(&Store { access, ..*store })?;
        self.scopes.rebind(store.slot, value, &self.budget)?;
        self.pay_for_walks();
        self.stack.drop_top(pops.into());
        Some(())
    }

    #[inline(never)]
    pub(super) fn hold(&mut self, is_count: bool, access: Access, from: Operand) -> Option<()> {
        if is_count && self.int(from)? < 0 {
            return None;
        }
        self.budget.reserve(&mut self.held, 1).ok()?;
        let value = self.take(access, from)?;
        self.held.push(value);
        Some(())
    }

    #[inline(never)]
    pub(super) fn remember(&mut self) -> Option<()> {
        self.remember_stack().ok()
    }

    #[inline(never)]
    pub(super) fn choose(&mut self, keeps: [bool; 2]) -> Option<bool> {
        self.stack.choose(keeps, &self.budget)
    }

    #[inline(never)]
    pub(super) fn put_back(&mut self) -> Option<()> {
        self.budget.reserve(&mut self.stack.items, 1).ok()?;
        self.stack.items.push(self.held.pop()?);
        Some(())
    }
}
