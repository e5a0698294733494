//! `load`, `require` and `read`, which exist only in a host that has source files.

use alloc::boxed::Box;
use alloc::rc::Rc;
use core::cell::RefCell;

use super::parse_all;
use crate::host::{Location, Sources};
use crate::op::declared;
use crate::vm::tasks::operator::has_foreign_item;
use crate::vm::{OpenFile, Reader, Role};
use crate::{
    Args, Builder, Dict, Error, ErrorKind, Library, Next, Op, Parser, Result, Step, Str, Task, Vm,
};

impl Builder {
    /// Gives programs source files, and the operators `load`, `require` and `read`.
    pub fn sources(self, sources: impl Sources + 'static) -> Builder {
        self.state(Files { sources: Box::new(sources), required: Default::default() })
            .library(&LIBRARY)
    }
}

static LIBRARY: Library = Library::new("lang", OPS);

static OPS: &[Op] = &[
    Op::new("load", "'sym -> ...", load)
        .doc(
            "Evaluates a file in the current scope. `.min` is added to a name that lacks it, and \
             a relative path starts at the folder of the file that is being read.",
        )
        .example(r#"(("absent" load) (pop "no such file")) try"#, r#"("no such file")"#),
    Op::new("require", "'sym -> dict:module", require)
        .doc(
            "Finds a file as `load` does, evaluates it in a scope of its own, and gives its \
             definitions as a module. Later calls give the same module. The file must leave \
             nothing on the stack.",
        )
        .example(r#"(("absent" require) (pop "no such file")) try"#, r#"("no such file")"#),
    Op::new("read", "'sym -> quot", read)
        .unsealed()
        .doc(
            "Gives the values in a file, without evaluating any. `.min` is added to a name that \
             lacks it, and a relative path starts at the working folder.",
        )
        .example(r#"(("absent" read) (pop "no such file")) try"#, r#"("no such file")"#),
];

/// Each level holds the text of its file, so a file that loads itself is stopped well before the
/// limit on frames.
const MOST_NESTED_FILES: usize = 10_000;

/// The host's files, and the modules made of them.
struct Files {
    sources: Box<dyn Sources>,
    /// By [`Location::path`].
    required: RefCell<Dict>,
}

impl Files {
    /// The operators of this file are only ever added together with the state.
    fn of(vm: &Vm) -> Rc<Files> {
        declared(vm.state())
    }

    fn locate(&self, vm: &Vm, name: &[u8], from: Option<&Location>) -> Result<Location> {
        let extension: &[u8] = if name.ends_with(b".min") { b"" } else { b".min" };
        let path = Str::concat(name, extension, &vm.budget)?;
        self.sources.locate(&path, from).map_err(|error| unreadable(&path, error))
    }

    /// Finds a file for `load` or `require`.
    fn find(&self, vm: &Vm, name: &[u8]) -> Result<OpenFile> {
        let mut path = vm.budget.vec(name.len())?;
        path.extend(name.iter().map(|&byte| if byte == b'\\' { b'/' } else { byte }));
        let current = vm.tasks::<Reader>().next().and_then(|reader| reader.file.as_deref());
        let location = self.locate(vm, &path, current.map(|file| &file.location))?;
        let outer = vm.tasks::<Reader>().find_map(|reader| reader.file.as_deref());
        Ok(OpenFile { location, depth: outer.map_or(0, |file| file.depth + 1) })
    }

    fn open(&self, vm: &Vm, action: &str, file: &OpenFile) -> Result<Parser> {
        let OpenFile { location, depth } = file;
        if *depth > MOST_NESTED_FILES {
            refuse_cycle(vm, location, 1)?;
            return Err(Error::invalid("Files are nested too deeply at '{}'").cite(&location.name));
        }
        vm.log_action(action, &location.name, None)?;
        parser_for(vm, location, self.sources.load(location, &vm.budget))
    }
}

/// Fails if a file is being read `times` over already, and names the files that lead back to it.
fn refuse_cycle(vm: &Vm, location: &Location, times: usize) -> Result<()> {
    let open_files = || vm.tasks::<Reader>().filter_map(|reader| reader.file.as_deref());
    let is_other = |file: &&OpenFile| file.location.path != location.path;
    if open_files().filter(|file| !is_other(file)).nth(times - 1).is_none() {
        return Ok(());
    }
    Err(match open_files().next().filter(is_other) {
        Some(last) => {
            Error::invalid("Files load each other in a cycle: '{}' leads to '{}' and back")
                .cite(&location.name)
                .cite(&last.location.name)
        }
        None => Error::invalid("The file '{}' loads itself in a cycle").cite(&location.name),
    })
}

fn parser_for(vm: &Vm, location: &Location, text: Result<Str>) -> Result<Parser> {
    let text = text.map_err(|error| unreadable(&location.name, error))?;
    Parser::for_file(text, location.name.clone(), &vm.budget)
}

fn unreadable(name: &[u8], error: Error) -> Error {
    match error.kind() {
        ErrorKind::Host => {
            // The host's message may start in the same way, with its own name for the file.
            let message = error.message();
            let named = message.strip_prefix("Cannot read '").and_then(|it| it.split_once("': "));
            let cause = named.map_or(&*message, |(_, cause)| cause);
            Error::invalid("Cannot read '{}': {}").cite(name).cite(cause.as_bytes())
        }
        _ => error,
    }
}

fn load(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    let files = Files::of(vm);
    let file = files.find(vm, args.str(0))?;
    let parser = files.open(vm, "load", &file)?;
    vm.remember_stack()?;
    Ok(Reader::start(parser, Role::Nested, Some(Rc::new(file))))
}

fn read(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    let files = Files::of(vm);
    let location = files.locate(vm, args.str(0), None)?;
    let parser = parser_for(vm, &location, files.sources.read(&location, &vm.budget))?;
    vm.push(parse_all(vm, parser)?)?;
    Ok(Next::Done)
}

fn require(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    let files = Files::of(vm);
    let file = files.find(vm, args.str(0))?;
    if let Some(module) = files.required.borrow().get(&file.location.path) {
        return Ok(Next::Feed(module.clone()));
    }
    // A file may come round once, as when it is the main program too and checks for that.
    refuse_cycle(vm, &file.location, 2)?;
    let parser = Some(files.open(vm, "require", &file)?);
    vm.remember_stack()?;
    vm.enter_scope();
    Ok(Next::task(Require { file: Rc::new(file), parser }))
}

/// It lives in the file's scope, and has a snapshot of the caller's stack.
struct Require {
    file: Rc<OpenFile>,
    parser: Option<Parser>,
}

impl Task for Require {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        if let Some(parser) = self.parser.take() {
            return Ok(Step::Await(Reader::start(parser, Role::Program, Some(self.file.clone()))));
        }
        let Location { name, path } = &self.file.location;
        let is_polluted = has_foreign_item(vm);
        vm.restore_stack();
        if is_polluted? {
            return Err(Error::invalid("The module '{}' leaves items on the stack").cite(name));
        }
        let scope = vm.capture_scope()?;
        let module = vm.module_of(vm.contents(&scope)?, scope)?;
        Files::of(vm).required.borrow_mut().insert(path, module.clone().into(), &vm.budget)?;
        vm.push(module)?;
        Ok(Step::DONE)
    }

    fn recover(&mut self, vm: &mut Vm, error: Error) -> Result<Step> {
        vm.restore_stack();
        Err(error)
    }
}
