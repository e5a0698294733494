//! What the instructions do with their operands. `None` is a miss, and leaves all as it was.
//!
//! With `speed`, these are inlined into each instruction; without it, they are shared.

use core::cmp::Ordering;

use super::scopes::{Binding, Shadowed};
use crate::compile::{Access, Binary, Native, Operand, Sink, Store};
use crate::library::logic::are_close;
use crate::op::Body;
use crate::signature::MOST_INPUTS;
use crate::value::{Flags, Repr};
use crate::{Args, Value, Vm};

const NULL: &Value = &Value::NULL;

impl Vm {
    #[inline(always)]
    pub(super) fn fetch(&self, Operand(index): Operand) -> Option<&Value> {
        if index >= 0 {
            Some(&self.scopes.cells.get(index as usize)?.value)
        } else {
            let items = &self.stack.items;
            items.get(items.len().wrapping_add_signed(index as isize))
        }
    }

    #[cfg_attr(feature = "speed", inline(always))]
    pub(super) fn put(&mut self, to: Sink, value: Value) -> Option<()> {
        if to.0 >= 0 {
            let cell = self.scopes.cells.get_mut(to.0 as usize)?;
            return (cell.flags == Flags::WRAPPED).then(|| cell.value.assign(value));
        } else if to == Sink::PUSH {
            return self.stack.push(value, &self.budget).ok();
        }
        let (depth, pops) = to.depth_and_pops();
        self.stack.uncover(depth, &self.budget).ok()?;
        let items = &mut self.stack.items;
        let index = items.len().wrapping_sub(depth);
        items.get_mut(index)?.assign(value);
        self.stack.drop_top(pops);
        Some(())
    }

    #[cfg_attr(feature = "speed", inline(always))]
    pub(super) fn take(&mut self, access: Access, from: Operand) -> Option<Value> {
        match access {
            Access::Variable => self.scopes.cells.get(from.0 as usize)?.value.share_data(),
            Access::Clone => self.fetch(from).map(Value::share),
            Access::Take => {
                Some(core::mem::take(&mut self.scopes.cells.get_mut(from.0 as usize)?.value))
            }
            Access::Pop => {
                self.stack.uncover(1, &self.budget).ok()?;
                self.stack.items.pop()
            }
        }
    }

    #[inline(always)]
    pub(super) fn arithmetic(
        &mut self,
        Binary { a, b, to }: Binary,
        ints: impl Fn(i64, i64) -> Option<Value>,
        floats: impl Fn(f64, f64) -> Option<f64>,
    ) -> Option<()> {
        let (a, b) = match (self.fetch(a)?, self.fetch(b)?) {
            (&Value(Repr::Int(a)), &Value(Repr::Int(b))) => return self.put(to, ints(a, b)?),
            (a, b) => (a.as_num()?, b.as_num()?),
        };
        self.put(to, floats(a, b)?.into())
    }

    #[inline(always)]
    pub(super) fn is_less(&self, a: Operand, b: Operand) -> Option<bool> {
        match (self.fetch(a)?, self.fetch(b)?) {
            (Value(Repr::Int(a)), Value(Repr::Int(b))) => Some(a < b),
            #[cfg(feature = "speed")]
            (Value(Repr::Float(a)), Value(Repr::Float(b))) => {
                Some(f64::from_bits(*a) < f64::from_bits(*b))
            }
            (a, b) => precedes(a, b, false),
        }
    }

    #[inline(always)]
    pub(super) fn is_at_most(&self, a: Operand, b: Operand) -> Option<bool> {
        match (self.fetch(a)?, self.fetch(b)?) {
            (Value(Repr::Int(a)), Value(Repr::Int(b))) => Some(a <= b),
            (a, b) => precedes(a, b, true),
        }
    }

    #[inline(always)]
    pub(super) fn is_equal(&self, a: Operand, b: Operand) -> Option<bool> {
        match (self.fetch(a)?, self.fetch(b)?) {
            (Value(Repr::Int(a)), Value(Repr::Int(b))) => Some(a == b),
            (a, b) => self.is_equal_in_general(a, b),
        }
    }

    #[inline(never)]
    fn is_equal_in_general(&self, a: &Value, b: &Value) -> Option<bool> {
        match (&a.0, &b.0, a.as_num().zip(b.as_num())) {
            (Repr::Str(a), Repr::Str(b), _) => Some(a == b),
            (_, _, Some((a, b))) => Some(are_close(a, b)),
            _ if a.is_data() && b.is_data() => {
                self.equal(a, b).map_err(|e| self.budget.defer(e)).ok()
            }
            _ => None,
        }
    }

    /// The input of a native, if it is one that the native accepts.
    #[inline(always)]
    fn input(&self, native: &Native, index: usize) -> Option<&Value> {
        let value = self.fetch(native.inputs[index % MOST_INPUTS])?;
        (value.is_data() && native.op.signature.accepts(index, value)).then_some(value)
    }

    #[inline(always)]
    fn clear_spent(&mut self, native: &Native) {
        let mut spent = native.spent;
        while spent != 0 {
            let temporary = native.inputs[spent.trailing_zeros() as usize % MOST_INPUTS];
            self.take(Access::Take, temporary).map(Value::discard);
            spent &= spent - 1;
        }
    }

    #[inline(never)]
    pub(super) fn compute(&mut self, native: &Native, to: Sink) -> Option<()> {
        self.fuel -= 1;
        let result = match native.op.body {
            Body::Pure(compute) => {
                let mut inputs = [NULL; MOST_INPUTS];
                for (index, input) in
                    inputs.iter_mut().take(native.op.signature.count.into()).enumerate()
                {
                    *input = self.input(native, index)?;
                }
                let result = compute(self, Args(&inputs)).map_err(|e| self.budget.defer(e)).ok()?;
                self.clear_spent(native);
                result
            }
            _ => self.update_copy(native)?,
        };
        if result.is_data() { self.put(to, result) } else { None }
    }

    /// The inputs of an update but for its target, which is only checked.
    #[inline(always)]
    fn other_inputs(&mut self, native: &Native, target: usize) -> Option<[Value; MOST_INPUTS]> {
        let mut inputs = [Value::NULL; MOST_INPUTS];
        for (index, input) in inputs.iter_mut().take(native.op.signature.count.into()).enumerate() {
            let value = self.input(native, index)?;
            if index != target {
                input.assign(value.share());
            } else if matches!(value.0, Repr::Module(_)) {
                // To change a module is an effect, which has no place in a segment.
                self.scopes.updates_modules = true;
                return None;
            }
        }
        Some(inputs)
    }

    fn update_copy(&mut self, native: &Native) -> Option<Value> {
        let Body::Update(target, change) = native.op.body else { return None };
        let inputs = self.other_inputs(native, target.into())?;
        let mut target =
            self.take(Access::Clone, native.inputs[usize::from(target) % MOST_INPUTS])?;
        self.clear_spent(native);
        change(self, &mut target, Args(&inputs.each_ref()))
            .map_err(|e| self.budget.defer(e))
            .ok()?;
        inputs.into_iter().for_each(Value::discard);
        Some(target)
    }

    #[inline(never)]
    pub(super) fn update_variable(&mut self, native: &Native, quoted: bool) -> Option<()> {
        let Body::Update(target, change) = native.op.body else { return None };
        let inputs = self.other_inputs(native, target.into())?;
        let slot = native.inputs[usize::from(target) % MOST_INPUTS].0 as usize;
        self.clear_spent(native);
        self.fuel -= 1;
        let cell = self.scopes.cells.get_mut(slot).filter(|cell| cell.flags == Flags::WRAPPED)?;
        let mut value = core::mem::take(&mut cell.value);
        let outcome = change(self, &mut value, Args(&inputs.each_ref()));
        let value = if quoted || outcome.is_err() { value } else { Binding::defined(value).value };
        self.scopes.cells[slot].value.assign(value);
        inputs.into_iter().for_each(Value::discard);
        outcome.map_err(|error| self.budget.defer(error)).ok()
    }

    #[inline(always)]
    fn take_to_store(&mut self, store: Store) -> Option<Value> {
        let value = self.take(store.access, store.from)?;
        Some(if value.is_scalar() { value } else { Binding::stored(value, store.quoted) })
    }

    #[inline(always)]
    pub(super) fn define_variable(&mut self, store: Store, depth: u32) -> Option<()> {
        let cell = self.scopes.cells.get(store.slot as usize)?;
        if cell.depth == depth && cell.is_sealed() {
            return None;
        }
        self.budget.reserve(&mut self.scopes.trail, 1).ok()?;
        let binding = Binding { value: self.take_to_store(store)?, flags: Flags::WRAPPED, depth };
        let outer = core::mem::replace(&mut self.scopes.cells[store.slot as usize], binding);
        if outer.depth == depth {
            outer.value.discard();
        } else {
            self.scopes.trail.push(Shadowed { binding: outer, slot: store.slot, scope: depth });
        }
        Some(())
    }

    #[inline(always)]
    pub(super) fn bind_variable(&mut self, store: Store, depth: u32) -> Option<()> {
        if self.scopes.cells.get(store.slot as usize)?.flags != Flags::WRAPPED {
            return self.bind_elsewhere(store, depth);
        }
        let value = self.take_to_store(store)?;
        self.scopes.cells[store.slot as usize].value.assign(value);
        Some(())
    }

    /// Binds a name that is in a module, or that `define` has not made.
    #[inline(never)]
    fn bind_elsewhere(&mut self, store: Store, depth: u32) -> Option<()> {
        self.scopes.depth = depth;
        let place = self.scopes.find_slot(store.slot)?;
        // Writing to a module can fail, so a popped value must stay until it has not.
        let access = if store.access == Access::Pop { Access::Clone } else { store.access };
        self.stack.uncover((store.access == Access::Pop).into(), &self.budget).ok()?;
        let value = self.take_to_store(Store { access, ..store })?;
        self.scopes.rebind(place, value, &self.budget).ok()?.then_some(())?;
        self.stack.drop_top((store.access == Access::Pop).into());
        Some(())
    }

    pub(super) fn hold(&mut self, is_count: bool, access: Access, from: Operand) -> Option<()> {
        if is_count && self.fetch(from)?.as_int()? < 0 {
            return None;
        }
        self.budget.reserve(&mut self.held, 1).ok()?;
        let value = self.take(access, from)?;
        self.held.push(value);
        Some(())
    }
}

/// `<`, or with `or_equal`, `<=`.
#[inline(never)]
fn precedes(a: &Value, b: &Value, or_equal: bool) -> Option<bool> {
    if let (Repr::Str(a), Repr::Str(b)) = (&a.0, &b.0) {
        return Some(a[..].cmp(b) < if or_equal { Ordering::Greater } else { Ordering::Equal });
    }
    let (a, b) = (a.as_num()?, b.as_num()?);
    Some(a < b || (or_equal && are_close(a, b)))
}
