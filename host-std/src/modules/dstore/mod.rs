//! `dstore`: collections of dictionaries, kept in a JSON file.

mod datastore;
mod file;
mod ids;
mod merge;

use min_core::{
    Args, Dict, Error, ErrorKind, Excerpt, Library, Next, Op, Quot, Result, Step, Str, Task, Value,
    Vm, invalid,
};

use crate::modules::push;
use datastore::Datastore;
use file::OpenFile;

/// Datastores. Their operators read and write any file that the process may.
pub static DATASTORES: Library = Library::new("dstore", OPS).doc(
    "A small database in a JSON file. It holds collections of dictionaries, each under a key \
     `collection/id`. All copies of a datastore share its data, and only `dswrite` saves it.",
);

static OPS: &[Op] = &[
    Op::new("dsinit", "'sym -> dict:datastore", |vm, args| create(vm, args).and_then(|store| push(vm, store)))
        .doc("Starts an empty datastore in a file, replacing whatever that held.")
        .example(r#""db.json" dsinit"#, r#"({{} :data "db.json" :path ;datastore})"#),
    Op::new("dsinit!", "'sym ->", |vm, args| create(vm, args).map(|_| Next::Done))
        .doc("As `dsinit`, but leaves nothing.")
        .example(r#""db.json" dsinit! "db.json" fread"#, r#"("{}")"#),
    Op::new("dsread", "'sym -> dict:datastore", read)
        .doc("Opens the datastore in a file. Each call makes a separate one.")
        .example(r#""db.json" dsinit "pets/rex" {7 :age} dsput dswrite! "db.json" dsread "pets/rex" dsget"#, "({7 :age})"),
    Op::new("dswrite", "dict:datastore -> dict:datastore", |vm, args| write(vm, args).and_then(|store| push(vm, store)))
        .doc(
            "Saves a datastore's changes to the file that it opened, and keeps what others have \
             saved there meanwhile. Given another `path`, it replaces that file. If it fails, the \
             old file stays whole.",
        )
        .example(r#""db.json" dsinit "pets/rex" {} dsput dswrite /path dsread "pets/rex" dshas?"#, "(true)"),
    Op::new("dswrite!", "dict:datastore ->", |vm, args| write(vm, args).map(|_| Next::Done))
        .doc("As `dswrite`, but leaves nothing.")
        .example(r#""db.json" dsinit "copy.json" %path dswrite! "copy.json" fread"#, r#"("{}")"#),
    Op::new("dsput", "dict:datastore 'sym pairs -> dict:datastore", |vm, args| put(vm, args).and_then(|store| push(vm, store)))
        .doc("Sets or replaces the item under a key `collection/id`. The id may hold slashes.")
        .example(r#""db.json" dsinit "pets/rex" {7 :age} dsput /data"#, "({{{7 :age} :rex} :pets})"),
    Op::new("dsput!", "dict:datastore 'sym pairs ->", |vm, args| in_place(vm, args, "dsput", put))
        .doc("As `dsput`, but leaves nothing.")
        .example(r#""db.json" dsinit :db db "pets/rex" {} dsput! db "pets/rex" dshas?"#, "(true)"),
    Op::new("dspost", "dict:datastore 'sym pairs -> dict:datastore", |vm, args| post(vm, args).and_then(|store| push(vm, store)))
        .doc("Adds an item to a collection under a new id, which it also gets as its field `id`.")
        .example(r#""db.json" dsinit "log" {1 :n} dspost /data /log dvalues first dkeys"#, r#"(("id" "n"))"#),
    Op::new("dspost!", "dict:datastore 'sym pairs ->", |vm, args| in_place(vm, args, "dspost", post))
        .doc("As `dspost`, but leaves nothing.")
        .example(r#""db.json" dsinit :db db "log" {} dspost! db "log" (pop true) dsquery size"#, "(1)"),
    Op::new("dsdelete", "dict:datastore 'sym -> dict:datastore", |vm, args| delete(vm, args).and_then(|store| push(vm, store)))
        .doc("Removes the item under a key, if it is there. The collection must exist, and stays.")
        .example(r#""db.json" dsinit "pets/rex" {} dsput "pets/rex" dsdelete /data"#, "({{} :pets})"),
    Op::new("dsdelete!", "dict:datastore 'sym ->", |vm, args| in_place(vm, args, "dsdelete", delete))
        .doc("As `dsdelete`, but leaves nothing.")
        .example(r#""db.json" dsinit "a/b" {} dsput :db db "a/b" dsdelete! db "a/b" dshas?"#, "(false)"),
    Op::new("dshas?", "dict:datastore 'sym -> bool", has)
        .doc("Whether there is an item under a key.")
        .example(r#""db.json" dsinit "pets/rex" dshas?"#, "(false)"),
    Op::new("dsget", "dict:datastore 'sym -> dict", get)
        .doc("The item under a key, which must exist.")
        .example(r#""db.json" dsinit "pets/rex" {7 :age} dsput "pets/rex" dsget"#, "({7 :age})"),
    Op::new("dsquery", "dict:datastore 'sym quot -> quot", query)
        .doc(
            "The items of a collection for which a filter gives `true`, in the order of their ids. \
             An item on which the filter fails is left out.",
        )
        .example(
            r#""db.json" dsinit "pets/rex" {7 :age} dsput "pets/bo" {} dsput "pets" (/age 5 >) dsquery"#,
            "(({7 :age}))",
        ),
];

fn create(vm: &mut Vm, args: Args) -> Result<Dict> {
    let (name, data) = (args.str(0), Dict::new().into());
    let file = OpenFile::create(vm, name, &data)?;
    Ok(Datastore::new(vm, name, data, file)?.into_dict())
}

fn read(vm: &mut Vm, args: Args) -> Result<Next> {
    let (file, data) = OpenFile::read(vm, args.str(0))?;
    let store = Datastore::new(vm, args.str(0), data, file)?;
    push(vm, store.into_dict())
}

fn write(vm: &mut Vm, args: Args) -> Result<Dict> {
    let mut store = Datastore::of(vm, args.value(0))?;
    store.save(vm)?;
    Ok(store.into_dict())
}

/// The `!` form of an operator that changes a datastore.
fn in_place(
    vm: &mut Vm,
    args: Args,
    operator: &str,
    change: fn(&mut Vm, Args) -> Result<Dict>,
) -> Result<Next> {
    Datastore::expect_shared(vm, args.value(0), operator)?;
    change(vm, args).map(|_| Next::Done)
}

/// The collection and the id in a key. The id may hold more slashes.
fn split_key(key: &[u8]) -> Result<(&[u8], &[u8])> {
    let mut parts = key.splitn(2, |&byte| byte == b'/');
    let both = parts.next().zip(parts.next());
    both.ok_or_else(|| invalid!("Expected a key of the form collection/id, not '{}'", Excerpt(key)))
}

fn put(vm: &mut Vm, args: Args) -> Result<Dict> {
    let (collection, id) = split_key(args.str(1))?;
    insert(vm, args, collection, &Str::new(id, vm.budget())?, vm.record(args.value(2))?)
}

fn post(vm: &mut Vm, args: Args) -> Result<Dict> {
    if args.str(1).contains(&b'/') {
        let name = Excerpt(args.str(1));
        return Err(invalid!(
            "The collection '{name}' has a slash, so no key could name its items"
        ));
    }
    let (id, mut item) = (ids::next(), vm.record(args.value(2))?);
    item.insert(&"id".into(), id.clone().into(), vm.budget())?;
    insert(vm, args, args.str(1), &id, item)
}

fn insert(vm: &mut Vm, args: Args, collection: &[u8], id: &Str, item: Dict) -> Result<Dict> {
    let store = Datastore::of(vm, args.value(0))?;
    store.put(vm, collection, id, item)?;
    Ok(store.into_dict())
}

fn no_collection(name: &[u8]) -> Error {
    invalid!("The datastore has no collection '{}'", Excerpt(name))
}

fn delete(vm: &mut Vm, args: Args) -> Result<Dict> {
    let (store, (collection, id)) = (Datastore::of(vm, args.value(0))?, split_key(args.str(1))?);
    store.collection(vm, collection)?.ok_or_else(|| no_collection(collection))?;
    store.edit(vm, collection, |items| items.remove(id, vm.budget()).map(drop))?;
    Ok(store.into_dict())
}

fn has(vm: &mut Vm, args: Args) -> Result<Next> {
    let (collection, id) = split_key(args.str(1))?;
    let items = Datastore::of(vm, args.value(0))?.collection(vm, collection)?;
    push(vm, items.is_some_and(|items| items.get(id).is_some()))
}

fn get(vm: &mut Vm, args: Args) -> Result<Next> {
    let (collection, id) = split_key(args.str(1))?;
    let items = Datastore::of(vm, args.value(0))?.collection(vm, collection)?;
    let items = items.ok_or_else(|| no_collection(collection))?;
    let Some(item) = items.get(id) else {
        let message = format_args!("The datastore has no item '{}'", Excerpt(args.str(1)));
        return Err(Error::formatted(ErrorKind::MissingKey, message));
    };
    push(vm, dictionary(vm, item, "item", id)?)
}

/// A part of the data that must be a dictionary. A file may hold anything there.
fn dictionary(vm: &Vm, value: &Value, role: &str, name: &[u8]) -> Result<Dict> {
    if value.base_type() == "dict" {
        return vm.dict(value);
    }
    Err(invalid!("The {role} '{}' is {}, not a dictionary", Excerpt(name), value.type_name()))
}

fn query(vm: &mut Vm, args: Args) -> Result<Next> {
    let items = Datastore::of(vm, args.value(0))?.collection(vm, args.str(1))?.unwrap_or_default();
    let filter = args.quot(2).clone();
    Ok(Next::task(Query { items, filter, next: 0, trial: None, kept: Vec::new() }))
}

struct Query {
    items: Dict,
    filter: Quot,
    next: usize,
    /// The item that the filter is looking at, and the height of the stack below it.
    trial: Option<(Value, usize)>,
    kept: Vec<Value>,
}

impl Task for Query {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        // A filter that leaves no answer has failed, like any other.
        if let Some((item, _)) = self.trial.take()
            && !vm.stack().is_empty()
            && vm.pop()?.as_bool() == Some(true)
        {
            vm.budget().push(&mut self.kept, item)?;
        }
        let Some((id, item)) = self.items.entry(self.next) else {
            vm.push(Quot::from(std::mem::take(&mut self.kept)))?;
            return Ok(Step::DONE);
        };
        let item = Value::from(dictionary(vm, item, "item", id)?);
        self.next += 1;
        self.trial = Some((item.clone(), vm.stack().len()));
        vm.push(item)?;
        Ok(Step::Await(Next::Run(self.filter.clone())))
    }

    fn recover(&mut self, vm: &mut Vm, error: Error) -> Result<Step> {
        // To swallow a lack of memory would give a wrong answer that looks right.
        if !error.kind().is_catchable() || error.kind() == ErrorKind::OutOfMemory {
            return Err(error);
        }
        let height = self.trial.take().map_or(usize::MAX, |(_, height)| height);
        while vm.stack().len() > height {
            vm.pop()?;
        }
        self.resume(vm)
    }
}
