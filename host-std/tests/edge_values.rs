//! Every operator, with every combination of edge values that its signature lets through, with one
//! wrong type in each place, and on a short stack.
//!
//! This is one test, because it changes the process's working folder.

#![cfg(feature = "full")]

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::{env, fs, ptr};

use min_core::host::{Console, Stream};
use min_core::{Library, Limits, Next, Op, Quot, Result, Status, Str, Symbol, Value, Vm};
use min_lang::CountingAllocator;
use min_lang::modules::{http, net, sys};
use min_lang::services::SymbolsFile;

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;

/// Programs that give one value each. No string among them names a path above the working folder.
const EDGES: &str = r#"
    null
    true
    0
    1
    -1
    64
    2147483648
    9223372036854775807
    -9223372036854775807 pred
    -0.0
    0.5
    1e308
    nan
    inf
    -inf
    ""
    "file"
    "folder"
    "a/b"
    "1.2.3"
    "$"
    "é"
    "x" 300 repeat
    "%FF%00%C3" decode-url
    ()
    (())
    (dup)
    (true)
    (pop)
    (1 nan "a" null)
    (9223372036854775807 9223372036854775807)
    (("k" 1) ("k" 2))
    ((true) ())
    {}
    {1 :k} "point" set-type
    {} null "" dset
    {"x" :error 1 :message}
    {1 :path 2 :data} "datastore" set-type
    {-1 :major 1 :minor 9223372036854775807 :patch}
    0 timeinfo 9223372036854775807 %timezone
    "store.json" dsinit
    (scope :k scope) ->
    stack
"#;

/// Each value, with the types that it has in a signature.
fn edge_values(vm: &mut Vm) -> Vec<(Value, Vec<&'static str>)> {
    let typed = |code| {
        vm.eval(code).unwrap_or_else(|error| panic!("{code}: {error}"));
        let value = vm.pop().unwrap();
        let mut types = vec!["a", value.base_type()];
        types.extend(value.as_num().map(|_| "num"));
        types.extend(value.as_name().map(|_| "'sym"));
        types.extend(value.is_pair_list().then_some("dict"));
        (value, types)
    };
    EDGES.trim().lines().map(typed).collect()
}

/// The stacks to try, as indices into `edges`.
fn stacks(op: &Op, edges: &[(Value, Vec<&str>)]) -> Vec<Vec<usize>> {
    let signature = op.signature();
    let inputs = signature.split(' ').take_while(|word| !matches!(*word, "->" | ""));
    let (mut right, mut wrong) = (vec![Vec::new()], Vec::<Vec<usize>>::new());
    for input in inputs.filter(|word| *word != "...") {
        let name = input.split(':').next().unwrap();
        let (mut fitting, mut others): (Vec<_>, Vec<_>) =
            (0..edges.len()).partition(|&index| edges[index].1.contains(&name));
        if fitting.is_empty() {
            // The operator checks this input itself.
            fitting = std::mem::take(&mut others);
        }
        wrong.iter_mut().for_each(|stack| stack.push(fitting[0]));
        wrong.extend(others.iter().map(|other| [&right[0][..], &[*other]].concat()));
        let longer = |stack: &Vec<usize>| {
            Vec::from_iter(fitting.iter().map(|index| [&stack[..], &[*index]].concat()))
        };
        right = right.iter().flat_map(longer).collect();
    }
    let short = (1..=right[0].len()).map(|missing| right[0][missing..].to_vec());
    wrong.extend(short);
    [right, wrong].concat()
}

struct Silent;

impl Console for Silent {
    fn write(&mut self, _: Stream, _: &[u8]) -> Result<()> {
        Ok(())
    }
}

fn interpreter(scratch: &Path) -> Vm {
    let mut limits = Limits::DESKTOP;
    (limits.memory, limits.steps) = (CountingAllocator::used() + (32 << 20), 2000);
    // It ends a long `sleep`.
    let looks = Cell::new(0);
    let builder = min_lang::desktop().limits(limits).meter(CountingAllocator::used).console(Silent);
    builder
        .store(SymbolsFile::new(scratch.join("symbols")))
        .interrupt(move || looks.replace(looks.get() + 1) % 8 == 7)
        .build()
}

/// Runs the operator three times, so that it is compiled too, and then something else.
fn survives(op: &Op, mut vm: Vm, inputs: impl Iterator<Item = Value>) -> bool {
    let word = if op.is_sigil() { format!("{}file", op.name()) } else { op.name().into() };
    let code = Quot::from(Vec::from_iter(inputs.chain([Symbol::new(Str::from(&*word)).into()])));
    for _ in 0..3 {
        let started = vm.clear_stack().and_then(|()| vm.begin(Next::Run(code.clone())));
        let mut outcome = started.map(|()| Status::Paused);
        while outcome.as_ref().is_ok_and(|status| *status != Status::Finished) {
            outcome = vm.run(u64::MAX);
        }
        if let Err(error) = outcome {
            vm.report(&error);
        }
    }
    (0..2).any(|_| vm.eval_as::<i64>("7").is_ok_and(|seven| seven == 7))
}

fn furnish(folder: &Path) {
    let _ = fs::remove_dir_all(folder);
    fs::create_dir_all(folder.join("folder")).unwrap();
    fs::write(folder.join("file"), b"\xff{").unwrap();
    env::set_current_dir(folder).unwrap();
}

fn reaches_outside(library: &Library, op: &Op) -> bool {
    let is_network = [&net::SOCKETS, &http::CLIENT, &http::SERVER].map(ptr::from_ref);
    is_network.contains(&ptr::from_ref(library))
        || (ptr::eq(library, &sys::PROCESSES) && !["sleep", "which"].contains(&op.name()))
}

#[test]
fn no_operator_panics() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path().join("work");
    furnish(&folder);
    let mut maker = min_lang::desktop().build();
    let edges = edge_values(&mut maker);
    let (mut operators, mut runs, mut failures) = (0, 0, Vec::new());
    for library in maker.libraries() {
        for op in library.ops().iter().filter(|op| !reaches_outside(library, op)) {
            furnish(&folder);
            operators += 1;
            for stack in stacks(op, &edges) {
                runs += 1;
                env::set_current_dir(&folder).unwrap();
                let inputs = stack.iter().map(|index| edges[*index].0.clone());
                let attempt = || survives(op, interpreter(scratch.path()), inputs);
                if !catch_unwind(AssertUnwindSafe(attempt)).unwrap_or(false) {
                    let lines = stack.iter().map(|index| EDGES.trim().lines().nth(*index).unwrap());
                    failures.push(format!(
                        "{:?} {}",
                        Vec::from_iter(lines.map(str::trim)),
                        op.name()
                    ));
                    break;
                }
            }
        }
    }
    env::set_current_dir(env!("CARGO_MANIFEST_DIR")).unwrap();
    println!("{operators} operators on {runs} stacks");
    assert!(operators > 350 && runs > 100_000, "only {operators} operators on {runs} stacks");
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
