//! What the fuzz targets share.

use min_core::{Builder, ErrorKind, Limits, Result, Str, Value, Vm};

/// An interpreter with no host, which stops before the fuzzer would call an input slow.
pub fn limited(memory: usize) -> Builder {
    let mut limits = Limits::with_heap(memory);
    limits.steps = 200_000;
    Vm::builder().limits(limits)
}

/// What the operator `name` makes of `inputs`.
pub fn apply(vm: &mut Vm, inputs: &[Value], name: &str) -> Result<Value> {
    vm.replace_top(vm.stack().len(), inputs)?;
    vm.eval(name)?;
    vm.pop()
}

/// A min string.
pub fn string(bytes: &[u8]) -> Value {
    Str::from(bytes).into()
}

/// Whether a limit decided `outcome`, which then says nothing about the input.
pub fn is_cut_short<T>(outcome: &Result<T>) -> bool {
    let kind = outcome.as_ref().err().map(|error| error.kind());
    matches!(kind, Some(ErrorKind::OutOfMemory | ErrorKind::OutOfSteps))
}

/// The first `N` lines of `input`; the last has all that is left.
pub fn lines<const N: usize>(input: &[u8]) -> [&[u8]; N] {
    let mut lines = input.splitn(N, |&byte| byte == b'\n');
    std::array::from_fn(|_| lines.next().unwrap_or_default())
}
