//! What the instructions do with their operands. `None` is a miss, and leaves all as it was.
//!
//! With `speed`, these are inlined into each instruction; without it, most are shared.

use super::scopes::Binding;
use crate::compile::{Access, Binary, Operand, Sink, Store};
use crate::library::logic::are_close;
use crate::value::{Flags, Repr};
use crate::{Value, Vm};

impl Vm {
    #[inline(always)]
    pub(super) fn fetch(&self, Operand(index): Operand) -> Option<&Value> {
        // A negative index fails the first bounds check, which so does the work of two tests.
        match self.scopes.cells.get(index as usize) {
            Some(cell) => Some(&cell.value),
            None => self.stack.items.get(self.stack.items.len().wrapping_add(index as usize)),
        }
    }

    /// Reads an operand as `read` does. The two places get a copy of `read` each, which is faster
    /// than a pointer to either.
    #[inline(always)]
    fn peek<T>(&self, Operand(index): Operand, read: impl Fn(&Value) -> Option<T>) -> Option<T> {
        match self.scopes.cells.get(index as usize) {
            Some(cell) => read(&cell.value),
            None => {
                read(self.stack.items.get(self.stack.items.len().wrapping_add(index as usize))?)
            }
        }
    }

    #[inline(always)]
    pub(super) fn int(&self, operand: Operand) -> Option<i64> {
        self.peek(operand, Value::as_int)
    }

    #[inline(always)]
    pub(super) fn ints(&self, a: Operand, b: Operand) -> Option<(i64, i64)> {
        Some((self.int(a)?, self.int(b)?))
    }

    #[cfg_attr(feature = "speed", inline(always))]
    pub(super) fn floats(&self, a: Operand, b: Operand) -> Option<(f64, f64)> {
        Some((self.peek(a, Value::as_num)?, self.peek(b, Value::as_num)?))
    }

    #[inline(always)]
    pub(super) fn bool(&self, operand: Operand) -> Option<bool> {
        self.peek(operand, Value::as_bool)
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

    /// Stores a value that owns nothing, if all that it replaces owns nothing either.
    #[inline(always)]
    fn put_scalar(&mut self, to: Sink, value: impl Into<Value> + Copy) -> Option<()> {
        let is_free = self.stack.free() >= to.depth_and_pops().0;
        let items = &mut self.stack.items;
        let place = match (self.scopes.cells.get_mut(to.0 as usize), to) {
            (Some(cell), _) => cell.is_defined().then_some(&mut cell.value),
            (None, Sink::PUSH) if items.len() != items.capacity() => {
                items.push(value.into());
                return Some(());
            }
            (None, Sink::TOP) if is_free => items.last_mut(),
            (None, Sink::PAIR) if is_free && items.last().is_some_and(Value::is_scalar) => {
                if let [.., place, _] = &mut items[..]
                    && place.is_scalar()
                {
                    core::mem::forget(core::mem::replace(place, value.into()));
                    core::mem::forget(items.pop());
                    return Some(());
                }
                None
            }
            _ => None,
        };
        match place {
            Some(place) if place.is_scalar() => {
                Some(core::mem::forget(core::mem::replace(place, value.into())))
            }
            _ => {
                core::hint::cold_path();
                self.put(to, value.into())
            }
        }
    }

    #[cfg_attr(feature = "speed", inline(always))]
    #[cfg_attr(not(feature = "speed"), inline(never))]
    pub(super) fn put_int(&mut self, to: Sink, int: i64) -> Option<()> {
        self.put_scalar(to, int)
    }

    #[inline(always)]
    pub(super) fn put_float(&mut self, to: Sink, float: f64) -> Option<()> {
        if cfg!(feature = "speed") {
            self.put_scalar(to, float)
        } else {
            self.put(to, float.into())
        }
    }

    #[inline(always)]
    pub(super) fn put_bool(&mut self, to: Sink, bool: bool) -> Option<()> {
        if cfg!(feature = "speed") { self.put_scalar(to, bool) } else { self.put(to, bool.into()) }
    }

    #[inline(never)]
    pub(super) fn put(&mut self, to: Sink, value: Value) -> Option<()> {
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
        if access == Access::Pop {
            self.uncover(1)?;
            self.stack.items.pop()
        } else if let Some(int) = self.int(from).filter(|_| cfg!(feature = "speed")) {
            Some(int.into())
        } else {
            self.take_in_place(access, from)
        }
    }

    #[inline(never)]
    fn take_in_place(&mut self, access: Access, from: Operand) -> Option<Value> {
        if access == Access::Take {
            return Some(core::mem::take(&mut self.scopes.cells.get_mut(from.0 as usize)?.value));
        }
        self.fetch(from).filter(|value| access == Access::Clone || value.is_data()).cloned()
    }

    #[inline(always)]
    pub(super) fn transfer(&mut self, access: Access, from: Operand, to: Sink) -> Option<()> {
        if let Some(int) = self.int(from) {
            return self.put_int(to, int);
        }
        let value = self.take_in_place(access, from)?;
        self.put(to, value)
    }

    /// Reads a variable that may be in a module.
    #[inline(never)]
    pub(super) fn load(&mut self, slot: u32, depth: u32, to: Sink) -> Option<()> {
        self.scopes.depth = depth;
        let value = self.scopes.slot_entry(slot);
        if value.is_data() { self.put(to, value) } else { None }
    }

    #[inline(always)]
    pub(super) fn arithmetic(
        &mut self,
        x: &Binary,
        ints: impl Fn(i64, i64) -> Option<i64>,
        floats: impl Fn(f64, f64) -> f64,
    ) -> Option<()> {
        match self.ints(x.a, x.b) {
            Some((a, b)) => self.put_int(x.to, ints(a, b)?),
            None => self.floats(x.a, x.b).and_then(|(a, b)| self.put_float(x.to, floats(a, b))),
        }
    }

    #[inline(always)]
    pub(super) fn divide(
        &mut self,
        x: &Binary,
        ints: impl Fn(i64, i64) -> Option<i64>,
    ) -> Option<()> {
        let (a, b) = self.ints(x.a, x.b)?;
        // Told that both are small and positive, the compiler picks a far cheaper division.
        let is_small = cfg!(feature = "speed") && (a | b) as u64 >> 32 == 0;
        let result = if is_small { ints((a as u32).into(), (b as u32).into()) } else { ints(a, b) };
        self.put_int(x.to, result?)
    }

    #[inline(always)]
    pub(super) fn is_less(&self, a: Operand, b: Operand) -> Option<bool> {
        match self.ints(a, b).filter(|_| cfg!(feature = "speed")) {
            Some((a, b)) => Some(a < b),
            None => self.precedes(a, b, false),
        }
    }

    #[inline(always)]
    pub(super) fn is_at_most(&self, a: Operand, b: Operand) -> Option<bool> {
        match self.ints(a, b).filter(|_| cfg!(feature = "speed")) {
            Some((a, b)) => Some(a <= b),
            None => self.precedes(a, b, true),
        }
    }

    #[inline(always)]
    pub(super) fn is_equal(&self, a: Operand, b: Operand) -> Option<bool> {
        match self.ints(a, b).filter(|_| cfg!(feature = "speed")) {
            Some((a, b)) => Some(a == b),
            None => self.is_equal_in_general(a, b),
        }
    }

    /// `<`, or with `or_equal`, `<=`.
    #[inline(never)]
    pub(super) fn precedes(&self, a: Operand, b: Operand, or_equal: bool) -> Option<bool> {
        let (a, b) = (self.fetch(a)?, self.fetch(b)?);
        let order = match (&a.0, &b.0) {
            (Repr::Int(a), Repr::Int(b)) => a.cmp(b),
            (Repr::Str(a), Repr::Str(b)) => a[..].cmp(b),
            _ => {
                let (a, b) = (a.as_num()?, b.as_num()?);
                return Some(a < b || (or_equal && are_close(a, b)));
            }
        };
        Some(order.is_lt() || (or_equal && order.is_eq()))
    }

    #[inline(never)]
    pub(super) fn is_equal_in_general(&self, a: Operand, b: Operand) -> Option<bool> {
        let (a, b) = (self.fetch(a)?, self.fetch(b)?);
        match (&a.0, &b.0) {
            (Repr::Int(a), Repr::Int(b)) => Some(a == b),
            (Repr::Str(a), Repr::Str(b)) => Some(a == b),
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
    #[cfg_attr(feature = "speed", inline(always))]
    pub(super) fn look_up(&self, table: u8, a: Operand, b: Operand) -> Option<bool> {
        Some(table >> (2 * u8::from(self.bool(a)?) + u8::from(self.bool(b)?)) & 1 == 1)
    }

    #[inline(always)]
    fn take_to_store(&mut self, store: &Store) -> Option<Value> {
        let value = self.take(store.access, store.from)?;
        Some(if value.is_scalar() { value } else { Binding::stored(value, store.quoted) })
    }

    #[inline(always)]
    pub(super) fn define_variable(&mut self, store: &Store, base: u32) -> Option<()> {
        let depth = base + u32::from(store.level);
        let is_new = self.scopes.cells.get(store.slot as usize)?.depth != depth;
        if !is_new || self.scopes.trail.len() == self.scopes.trail.capacity() {
            return self.define_slowly(store, depth);
        }
        let value = self.take_to_store(store)?;
        self.scopes.shadow(store.slot, depth, value);
        Some(())
    }

    #[cold]
    #[inline(never)]
    fn define_slowly(&mut self, store: &Store, depth: u32) -> Option<()> {
        self.scopes
            .cells
            .get(store.slot as usize)
            .filter(|cell| cell.depth != depth || !cell.is_sealed())?;
        self.budget.reserve(&mut self.scopes.trail, 1).ok()?;
        let binding = Binding { value: self.take_to_store(store)?, flags: Flags::WRAPPED, depth };
        self.scopes.bind_at(store.slot, depth, binding, &self.budget).ok()
    }

    #[cfg_attr(feature = "speed", inline(always))]
    pub(super) fn bind_variable(&mut self, store: &Store, base: u32) -> Option<()> {
        if !self.scopes.cells.get(store.slot as usize)?.is_defined() {
            return self.bind_elsewhere(store, base + u32::from(store.level));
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
