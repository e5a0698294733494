// Written by `.ci/api/record` at a release. Never edit it: what breaks here breaks users.

mod min_core_Args {
    use ::min_core::Args as _;
    fn shape<'a>(value: min_core::Args<'a>) {
        match value {
            min_core::Args { .. } => {  }
        }
    }
    fn value<'a>() -> fn(min_core::Args<'a>, usize) -> &'a min_core::Value { <min_core::Args<'a>>::value }
    fn bool<'a>() -> fn(min_core::Args<'a>, usize) -> bool { <min_core::Args<'a>>::bool }
    fn int<'a>() -> fn(min_core::Args<'a>, usize) -> i64 { <min_core::Args<'a>>::int }
    fn num<'a>() -> fn(min_core::Args<'a>, usize) -> f64 { <min_core::Args<'a>>::num }
    fn str<'a>() -> fn(min_core::Args<'a>, usize) -> &'a min_core::Str { <min_core::Args<'a>>::str }
    fn quot<'a>() -> fn(min_core::Args<'a>, usize) -> &'a min_core::Quot { <min_core::Args<'a>>::quot }
}
mod min_core_Budget {
    use ::min_core::Budget as _;
    fn shape(value: min_core::Budget) {
        match value {
            min_core::Budget { .. } => {  }
        }
    }
    fn limits<'this>() -> fn(&'this min_core::Budget) -> &'this min_core::Limits { <min_core::Budget>::limits }
    fn exhausted() -> fn(&min_core::Budget) -> min_core::Error { <min_core::Budget>::exhausted }
    fn grant_grace() -> fn(&min_core::Budget) { <min_core::Budget>::grant_grace }
    fn allocate() -> fn(&min_core::Budget, usize) -> min_core::Result<()> { <min_core::Budget>::allocate }
    fn room() -> fn(&min_core::Budget) -> usize { <min_core::Budget>::room }
    fn work() -> fn(&min_core::Budget, usize) -> min_core::Result<()> { <min_core::Budget>::work }
    fn check_stop() -> fn(&min_core::Budget) -> min_core::Result<()> { <min_core::Budget>::check_stop }
    fn vec<T>() -> fn(&min_core::Budget, usize) -> min_core::Result<std::vec::Vec<T>> { <min_core::Budget>::vec::<T> }
    fn reserve<T>() -> fn(&min_core::Budget, &mut std::vec::Vec<T>, usize) -> min_core::Result<()> { <min_core::Budget>::reserve::<T> }
    fn push<T>() -> fn(&min_core::Budget, &mut std::vec::Vec<T>, T) -> min_core::Result<()> { <min_core::Budget>::push::<T> }
    fn extend() -> fn(&min_core::Budget, &mut std::vec::Vec<u8>, &[u8]) -> min_core::Result<()> { <min_core::Budget>::extend }
}
mod min_core_Builder {
    use ::min_core::Builder as _;
    fn shape(value: min_core::Builder) {
        match value {
            min_core::Builder { .. } => {  }
        }
    }
    fn clock<Impl0>() -> fn(min_core::Builder, Impl0) -> min_core::Builder where Impl0: min_core::host::Clock + 'static { <min_core::Builder>::clock }
    fn zone<Impl0>() -> fn(min_core::Builder, Impl0) -> min_core::Builder where Impl0: min_core::host::Zone + 'static { <min_core::Builder>::zone }
    fn console<Impl0>() -> fn(min_core::Builder, Impl0) -> min_core::Builder where Impl0: min_core::host::Console + 'static { <min_core::Builder>::console }
    fn entropy<Impl0>() -> fn(min_core::Builder, Impl0) -> min_core::Builder where Impl0: min_core::host::Entropy + 'static { <min_core::Builder>::entropy }
    fn profile() -> fn(min_core::Builder, min_core::host::Profile) -> min_core::Builder { <min_core::Builder>::profile }
    fn store<Impl0>() -> fn(min_core::Builder, Impl0) -> min_core::Builder where Impl0: min_core::host::Store + 'static { <min_core::Builder>::store }
    fn sources<Impl0>() -> fn(min_core::Builder, Impl0) -> min_core::Builder where Impl0: min_core::host::Sources + 'static { <min_core::Builder>::sources }
    fn library() -> fn(min_core::Builder, &'static min_core::Library) -> min_core::Builder { <min_core::Builder>::library }
    fn without() -> fn(min_core::Builder, &'static str) -> min_core::Builder { <min_core::Builder>::without }
    fn unimported() -> fn(min_core::Builder) -> min_core::Builder { <min_core::Builder>::unimported }
    fn limits() -> fn(min_core::Builder, min_core::Limits) -> min_core::Builder { <min_core::Builder>::limits }
    fn meter<Impl0>() -> fn(min_core::Builder, Impl0) -> min_core::Builder where Impl0: min_core::host::Meter + 'static { <min_core::Builder>::meter }
    fn interrupt<Impl0>() -> fn(min_core::Builder, Impl0) -> min_core::Builder where Impl0: min_core::host::Interrupt + 'static { <min_core::Builder>::interrupt }
    fn optimiser() -> fn(min_core::Builder, bool) -> min_core::Builder { <min_core::Builder>::optimiser }
    fn state<Impl0>() -> fn(min_core::Builder, Impl0) -> min_core::Builder where Impl0: std::any::Any { <min_core::Builder>::state }
    fn build() -> fn(min_core::Builder) -> min_core::Vm { <min_core::Builder>::build }
}
mod min_core_Dict {
    use ::min_core::Dict as _;
    fn shape(value: min_core::Dict) {
        match value {
            min_core::Dict { .. } => {  }
        }
    }
    fn new() -> fn() -> min_core::Dict { <min_core::Dict>::new }
    fn of() -> fn(&[(&str, min_core::Value)], &min_core::Budget) -> min_core::Result<min_core::Dict> { <min_core::Dict>::of }
    fn len() -> fn(&min_core::Dict) -> usize { <min_core::Dict>::len }
    fn is_empty() -> fn(&min_core::Dict) -> bool { <min_core::Dict>::is_empty }
    fn get<'this, Impl0>() -> fn(&'this min_core::Dict, Impl0) -> std::option::Option<&'this min_core::Value> where Impl0: std::convert::AsRef<[u8]> { <min_core::Dict>::get }
    fn entry<'this>() -> fn(&'this min_core::Dict, usize) -> std::option::Option<(&'this min_core::Str, &'this min_core::Value)> { <min_core::Dict>::entry }
    fn call_iter<'this>(a0: &'this min_core::Dict) -> impl std::iter::Iterator<Item = (&'this min_core::Str, &'this min_core::Value)> { <min_core::Dict>::iter(a0) }
    fn insert() -> fn(&mut min_core::Dict, &min_core::Str, min_core::Value, &min_core::Budget) -> min_core::Result<()> { <min_core::Dict>::insert }
    fn get_mut<'this>() -> fn(&'this mut min_core::Dict, &[u8], &min_core::Budget) -> min_core::Result<std::option::Option<&'this mut min_core::Value>> { <min_core::Dict>::get_mut }
    fn remove() -> fn(&mut min_core::Dict, &[u8], &min_core::Budget) -> min_core::Result<std::option::Option<min_core::Value>> { <min_core::Dict>::remove }
    fn type_name<'this>() -> fn(&'this min_core::Dict) -> std::option::Option<&'this min_core::Str> { <min_core::Dict>::type_name }
    fn set_type() -> fn(&mut min_core::Dict, &min_core::Str, &min_core::Budget) -> min_core::Result<()> { <min_core::Dict>::set_type }
    fn handle<T>() -> fn(&min_core::Dict) -> std::option::Option<std::rc::Rc<T>> where T: std::any::Any { <min_core::Dict>::handle::<T> }
    fn set_handle() -> fn(&mut min_core::Dict, std::option::Option<std::rc::Rc<(dyn std::any::Any)>>, &min_core::Budget) -> min_core::Result<()> { <min_core::Dict>::set_handle }
}
mod min_core_Error {
    use ::min_core::Error as _;
    fn shape(value: min_core::Error) {
        match value {
            min_core::Error { .. } => {  }
        }
    }
    fn new() -> fn(min_core::ErrorKind, &'static str) -> min_core::Error { <min_core::Error>::new }
    fn formatted() -> fn(min_core::ErrorKind, std::fmt::Arguments<'_>) -> min_core::Error { <min_core::Error>::formatted }
    fn interrupted() -> fn() -> min_core::Error { <min_core::Error>::interrupted }
    fn exit() -> fn(i64) -> min_core::Error { <min_core::Error>::exit }
    fn kind() -> fn(&min_core::Error) -> min_core::ErrorKind { <min_core::Error>::kind }
    fn name<'this>() -> fn(&'this min_core::Error) -> &'this str { <min_core::Error>::name }
    fn message<'this>() -> fn(&'this min_core::Error) -> std::borrow::Cow<'this, str> { <min_core::Error>::message }
    fn token() -> fn(&min_core::Error) -> std::option::Option<min_core::Symbol> { <min_core::Error>::token }
    fn position() -> fn(&min_core::Error) -> std::option::Option<min_core::Position> { <min_core::Error>::position }
    fn callers() -> fn(&min_core::Error) -> (std::vec::Vec<min_core::Symbol>, usize) { <min_core::Error>::callers }
}
mod min_core_ErrorKind {
    use ::min_core::ErrorKind as _;
    fn shape(value: min_core::ErrorKind) {
        match value {
            min_core::ErrorKind::Invalid => {  }
            min_core::ErrorKind::Undefined => {  }
            min_core::ErrorKind::EmptyStack => {  }
            min_core::ErrorKind::OutOfBounds => {  }
            min_core::ErrorKind::MissingKey => {  }
            min_core::ErrorKind::Host => {  }
            min_core::ErrorKind::Syntax => {  }
            min_core::ErrorKind::Unfinished => {  }
            min_core::ErrorKind::OutOfMemory => {  }
            min_core::ErrorKind::Raised => {  }
            min_core::ErrorKind::Return => {  }
            min_core::ErrorKind::Escape => {  }
            min_core::ErrorKind::Interrupted => {  }
            min_core::ErrorKind::OutOfSteps => {  }
            min_core::ErrorKind::Exit(ref _0) => { let _: *const i64 = &raw const *_0; }
            _ => {  }
        }
    }
    fn is_catchable() -> fn(min_core::ErrorKind) -> bool { <min_core::ErrorKind>::is_catchable }
}
mod min_core_Example {
    use ::min_core::Example as _;
    fn shape(value: min_core::Example) {
        match value {
            min_core::Example { code: ref _code, stack: ref _stack, .. } => { let _: *const &'static str = &raw const *_code; let _: *const &'static str = &raw const *_stack; }
        }
    }
}
mod min_core_Excerpt {
    use ::min_core::Excerpt as _;
    fn shape<'a>(value: min_core::Excerpt<'a>) {
        match value {
            min_core::Excerpt(ref _0) => { let _: *const &'a [u8] = &raw const *_0; }
        }
    }
}
mod min_core_Form {
    use ::min_core::Form as _;
    const _: () = assert!(min_core::Form::Plain as isize == 0);
    const _: () = assert!(min_core::Form::Source as isize == 1);
    fn shape(value: min_core::Form) {
        match value {
            min_core::Form::Plain => {  }
            min_core::Form::Source => {  }
            _ => {  }
        }
    }
}
mod min_core_FromStack {
    use ::min_core::FromStack as _;
    const _: () = { trait Holds<This>: std::marker::Sized where This: min_core::FromStack {} impl<This> Holds<This> for This where This: min_core::FromStack {} };
}
mod min_core_FromValue {
    use ::min_core::FromValue as _;
    fn min_type<This>() -> fn() -> std::string::String where This: min_core::FromValue { <This as min_core::FromValue>::min_type }
    fn from_value<This>() -> fn(&min_core::Value, &min_core::Vm) -> min_core::Result<This> where This: min_core::FromValue { <This as min_core::FromValue>::from_value }
    const _: () = { trait Holds<This>: std::marker::Sized where This: min_core::FromValue {} impl<This> Holds<This> for This where This: min_core::FromValue {} };
    struct Implementer;
    impl min_core::FromValue for Implementer {
        fn from_value(value: &min_core::Value, vm: &min_core::Vm) -> min_core::Result<Self> { loop {} }
    }
}
mod min_core_Handle {
    use ::min_core::Handle as _;
    fn shape<T>(value: min_core::Handle<T>) {
        match value {
            min_core::Handle { .. } => {  }
        }
    }
    fn new<T>() -> fn(T) -> min_core::Handle<T> { <min_core::Handle<T>>::new }
}
mod min_core_HostType {
    use ::min_core::HostType as _;
    fn NAME<This>() where This: min_core::HostType { let value = <This as min_core::HostType>::NAME; let _: *const &'static str = &raw const value; }
    const _: () = { trait Holds<This>: 'static where This: min_core::HostType {} impl<This> Holds<This> for This where This: min_core::HostType {} };
    struct Implementer;
    impl min_core::HostType for Implementer {
        const NAME: &'static str = unimplemented!();
    }
}
mod min_core_IntoNative {
    use ::min_core::IntoNative as _;
}
mod min_core_IntoStack {
    use ::min_core::IntoStack as _;
}
mod min_core_IntoValue {
    use ::min_core::IntoValue as _;
    fn min_type<This>() -> fn() -> std::string::String where This: min_core::IntoValue { <This as min_core::IntoValue>::min_type }
    fn into_value<This>() -> fn(This, &min_core::Vm) -> min_core::Result<min_core::Value> where This: min_core::IntoValue { <This as min_core::IntoValue>::into_value }
    struct Implementer;
    impl min_core::IntoValue for Implementer {
        fn into_value(self: Self, vm: &min_core::Vm) -> min_core::Result<min_core::Value> { loop {} }
    }
}
mod min_core_Json {
    use ::min_core::Json as _;
    const _: () = assert!(min_core::Json::Data as isize == 0);
    const _: () = assert!(min_core::Json::Code as isize == 1);
    fn shape(value: min_core::Json) {
        match value {
            min_core::Json::Data => {  }
            min_core::Json::Code => {  }
            _ => {  }
        }
    }
}
mod min_core_Lexer {
    use ::min_core::Lexer as _;
    fn shape<'a>(value: min_core::Lexer<'a>) {
        match value {
            min_core::Lexer { .. } => {  }
        }
    }
    fn new<'a>() -> fn(&'a [u8]) -> min_core::Lexer<'a> { <min_core::Lexer<'a>>::new }
}
mod min_core_Library {
    use ::min_core::Library as _;
    fn shape(value: min_core::Library) {
        match value {
            min_core::Library { .. } => {  }
        }
    }
    fn new() -> fn(&'static str, &'static [min_core::Op]) -> min_core::Library { <min_core::Library>::new }
    const fn call_new(a0: &'static str, a1: &'static [min_core::Op]) -> min_core::Library { <min_core::Library>::new(a0, a1) }
    fn doc() -> fn(min_core::Library, &'static str) -> min_core::Library { <min_core::Library>::doc }
    const fn call_doc(a0: min_core::Library, a1: &'static str) -> min_core::Library { <min_core::Library>::doc(a0, a1) }
    fn name() -> fn(&min_core::Library) -> &'static str { <min_core::Library>::name }
    fn description() -> fn(&min_core::Library) -> &'static str { <min_core::Library>::description }
    fn ops() -> fn(&min_core::Library) -> &'static [min_core::Op] { <min_core::Library>::ops }
}
mod min_core_Limits {
    use ::min_core::Limits as _;
    fn shape(value: min_core::Limits) {
        match value {
            min_core::Limits { memory: ref _memory, headroom: ref _headroom, steps: ref _steps, frames: ref _frames, nesting: ref _nesting, regex_size: ref _regex_size, check_interval: ref _check_interval, .. } => { let _: *const usize = &raw const *_memory; let _: *const usize = &raw const *_headroom; let _: *const u64 = &raw const *_steps; let _: *const usize = &raw const *_frames; let _: *const usize = &raw const *_nesting; let _: *const usize = &raw const *_regex_size; let _: *const u16 = &raw const *_check_interval; }
        }
    }
    fn with_heap() -> fn(usize) -> min_core::Limits { <min_core::Limits>::with_heap }
    const fn call_with_heap(a0: usize) -> min_core::Limits { <min_core::Limits>::with_heap(a0) }
    fn DESKTOP() { let value = <min_core::Limits>::DESKTOP; let _: *const min_core::Limits = &raw const value; }
}
mod min_core_Module {
    use ::min_core::Module as _;
    fn shape(value: min_core::Module) {
        match value {
            min_core::Module { .. } => {  }
        }
    }
}
mod min_core_Native {
    use ::min_core::Native as _;
    fn shape(value: min_core::Native) {
        match value {
            min_core::Native { .. } => {  }
        }
    }
    fn new<Shape, Impl0>() -> fn(Impl0) -> min_core::Native where Impl0: min_core::IntoNative<Shape> { <min_core::Native>::new::<Shape> }
    fn raw<Impl0>() -> fn(Impl0) -> min_core::Native where Impl0: std::ops::Fn(&mut min_core::Vm) -> min_core::Result<min_core::Next> + 'static { <min_core::Native>::raw }
    fn doc() -> fn(min_core::Native, &str) -> min_core::Native { <min_core::Native>::doc }
    fn signature() -> fn(min_core::Native, &str) -> min_core::Native { <min_core::Native>::signature }
}
mod min_core_NativeModule {
    use ::min_core::NativeModule as _;
    fn shape(value: min_core::NativeModule) {
        match value {
            min_core::NativeModule { .. } => {  }
        }
    }
    fn new() -> fn(&str) -> min_core::NativeModule { <min_core::NativeModule>::new }
    fn doc() -> fn(min_core::NativeModule, &str) -> min_core::NativeModule { <min_core::NativeModule>::doc }
    fn symbol<Shape, Impl0>() -> fn(min_core::NativeModule, &str, Impl0) -> min_core::NativeModule where Impl0: min_core::IntoNative<Shape> { <min_core::NativeModule>::symbol::<Shape> }
    fn sigil<Shape, Impl0>() -> fn(min_core::NativeModule, &str, Impl0) -> min_core::NativeModule where Impl0: min_core::IntoNative<Shape> { <min_core::NativeModule>::sigil::<Shape> }
}
mod min_core_Next {
    use ::min_core::Next as _;
    fn shape(value: min_core::Next) {
        match value {
            min_core::Next::Done => {  }
            min_core::Next::Run(ref _0) => { let _: *const min_core::Quot = &raw const *_0; }
            min_core::Next::Inline(ref _0) => { let _: *const min_core::Quot = &raw const *_0; }
            min_core::Next::Feed(ref _0) => { let _: *const min_core::Value = &raw const *_0; }
            min_core::Next::Name(ref _0) => { let _: *const &'static str = &raw const *_0; }
            min_core::Next::Task(ref _0) => { let _: *const std::boxed::Box<(dyn min_core::Task)> = &raw const *_0; }
            _ => {  }
        }
    }
    fn word() -> fn(&str) -> min_core::Next { <min_core::Next>::word }
    // `then` mentions the private `Outcome`: see `by_hand.rs`.
    fn wait<T, Impl0>() -> fn(Impl0) -> min_core::Next where T: min_core::IntoStack, Impl0: std::ops::FnMut(&mut min_core::Vm) -> min_core::Result<std::option::Option<T>> + 'static { <min_core::Next>::wait::<T> }
    fn task<Impl0>() -> fn(Impl0) -> min_core::Next where Impl0: min_core::Task { <min_core::Next>::task }
}
mod min_core_Op {
    use ::min_core::Op as _;
    fn shape(value: min_core::Op) {
        match value {
            min_core::Op { .. } => {  }
        }
    }
    fn signature() -> fn(&min_core::Op) -> std::string::String { <min_core::Op>::signature }
    fn new() -> fn(&'static str, &'static str, fn(&mut min_core::Vm, min_core::Args<'_>) -> min_core::Result<min_core::Next>) -> min_core::Op { <min_core::Op>::new }
    const fn call_new(a0: &'static str, a1: &'static str, a2: fn(&mut min_core::Vm, min_core::Args<'_>) -> min_core::Result<min_core::Next>) -> min_core::Op { <min_core::Op>::new(a0, a1, a2) }
    fn pure() -> fn(&'static str, &'static str, fn(&min_core::Vm, min_core::Args<'_>) -> min_core::Result<min_core::Value>) -> min_core::Op { <min_core::Op>::pure }
    const fn call_pure(a0: &'static str, a1: &'static str, a2: fn(&min_core::Vm, min_core::Args<'_>) -> min_core::Result<min_core::Value>) -> min_core::Op { <min_core::Op>::pure(a0, a1, a2) }
    fn update() -> fn(&'static str, &'static str, u8, fn(&mut min_core::Vm, &mut min_core::Value, min_core::Args<'_>) -> min_core::Result<()>) -> min_core::Op { <min_core::Op>::update }
    const fn call_update(a0: &'static str, a1: &'static str, a2: u8, a3: fn(&mut min_core::Vm, &mut min_core::Value, min_core::Args<'_>) -> min_core::Result<()>) -> min_core::Op { <min_core::Op>::update(a0, a1, a2, a3) }
    fn alias() -> fn(&'static str, &'static str) -> min_core::Op { <min_core::Op>::alias }
    const fn call_alias(a0: &'static str, a1: &'static str) -> min_core::Op { <min_core::Op>::alias(a0, a1) }
    fn sigil() -> fn(min_core::Op) -> min_core::Op { <min_core::Op>::sigil }
    const fn call_sigil(a0: min_core::Op) -> min_core::Op { <min_core::Op>::sigil(a0) }
    fn unsealed() -> fn(min_core::Op) -> min_core::Op { <min_core::Op>::unsealed }
    const fn call_unsealed(a0: min_core::Op) -> min_core::Op { <min_core::Op>::unsealed(a0) }
    fn doc() -> fn(min_core::Op, &'static str) -> min_core::Op { <min_core::Op>::doc }
    const fn call_doc(a0: min_core::Op, a1: &'static str) -> min_core::Op { <min_core::Op>::doc(a0, a1) }
    fn example() -> fn(min_core::Op, &'static str, &'static str) -> min_core::Op { <min_core::Op>::example }
    const fn call_example(a0: min_core::Op, a1: &'static str, a2: &'static str) -> min_core::Op { <min_core::Op>::example(a0, a1, a2) }
    fn name() -> fn(&min_core::Op) -> &'static str { <min_core::Op>::name }
    fn is_sigil() -> fn(&min_core::Op) -> bool { <min_core::Op>::is_sigil }
    fn alias_of() -> fn(&min_core::Op) -> std::option::Option<&'static str> { <min_core::Op>::alias_of }
    fn description() -> fn(&min_core::Op) -> &'static str { <min_core::Op>::description }
    fn examples<'this>() -> fn(&'this min_core::Op) -> &'this [min_core::Example] { <min_core::Op>::examples }
}
mod min_core_Parser {
    use ::min_core::Parser as _;
    fn shape(value: min_core::Parser) {
        match value {
            min_core::Parser { .. } => {  }
        }
    }
    fn new() -> fn(min_core::Str, min_core::Str) -> min_core::Parser { <min_core::Parser>::new }
    fn for_file() -> fn(min_core::Str, min_core::Str, &min_core::Budget) -> min_core::Result<min_core::Parser> { <min_core::Parser>::for_file }
    fn next_value() -> fn(&mut min_core::Parser, &min_core::Budget) -> min_core::Result<std::option::Option<min_core::Value>> { <min_core::Parser>::next_value }
}
mod min_core_Position {
    use ::min_core::Position as _;
    fn shape(value: min_core::Position) {
        match value {
            min_core::Position { file: ref _file, line: ref _line, column: ref _column, .. } => { let _: *const min_core::Str = &raw const *_file; let _: *const u32 = &raw const *_line; let _: *const u32 = &raw const *_column; }
        }
    }
    fn source<'this>() -> fn(&'this min_core::Position) -> &'this min_core::Str { <min_core::Position>::source }
}
mod min_core_Quot {
    use ::min_core::Quot as _;
    fn shape(value: min_core::Quot) {
        match value {
            min_core::Quot { .. } => {  }
        }
    }
    fn new() -> fn(&[min_core::Value], &min_core::Budget) -> min_core::Result<min_core::Quot> { <min_core::Quot>::new }
    fn of() -> fn(min_core::Value) -> min_core::Quot { <min_core::Quot>::of }
    fn items_mut<'this>() -> fn(&'this mut min_core::Quot, &min_core::Budget) -> min_core::Result<&'this mut [min_core::Value]> { <min_core::Quot>::items_mut }
    fn push() -> fn(&mut min_core::Quot, min_core::Value, &min_core::Budget) -> min_core::Result<()> { <min_core::Quot>::push }
    fn extend() -> fn(&mut min_core::Quot, &[min_core::Value], &min_core::Budget) -> min_core::Result<()> { <min_core::Quot>::extend }
    fn push_front() -> fn(&mut min_core::Quot, min_core::Value, &min_core::Budget) -> min_core::Result<()> { <min_core::Quot>::push_front }
    fn insert() -> fn(&mut min_core::Quot, usize, min_core::Value, &min_core::Budget) -> min_core::Result<()> { <min_core::Quot>::insert }
    fn remove() -> fn(&mut min_core::Quot, usize, &min_core::Budget) -> min_core::Result<()> { <min_core::Quot>::remove }
    fn truncate() -> fn(&mut min_core::Quot, usize, &min_core::Budget) -> min_core::Result<()> { <min_core::Quot>::truncate }
    fn skip() -> fn(&mut min_core::Quot, usize) { <min_core::Quot>::skip }
}
mod min_core_Result {
    use ::min_core::Result as _;
    fn same<T>(it: *mut min_core::Result<T>) -> *mut std::result::Result<T, min_core::Error> { it }
}
mod min_core_Serde {
    use ::min_core::Serde as _;
    fn shape<T>(value: min_core::Serde<T>) {
        match value {
            min_core::Serde(ref _0) => { let _: *const T = &raw const *_0; }
        }
    }
}
mod min_core_Status {
    use ::min_core::Status as _;
    const _: () = assert!(min_core::Status::Finished as isize == 0);
    const _: () = assert!(min_core::Status::Paused as isize == 1);
    const _: () = assert!(min_core::Status::Waiting as isize == 2);
    fn shape(value: min_core::Status) {
        match value {
            min_core::Status::Finished => {  }
            min_core::Status::Paused => {  }
            min_core::Status::Waiting => {  }
        }
    }
}
mod min_core_Step {
    use ::min_core::Step as _;
    fn shape(value: min_core::Step) {
        match value {
            min_core::Step::Await(ref _0) => { let _: *const min_core::Next = &raw const *_0; }
            min_core::Step::Finish(ref _0) => { let _: *const min_core::Next = &raw const *_0; }
            min_core::Step::Wait => {  }
            _ => {  }
        }
    }
    fn DONE() { let value = <min_core::Step>::DONE; let _: *const min_core::Step = &raw const value; }
}
mod min_core_Str {
    use ::min_core::Str as _;
    fn shape(value: min_core::Str) {
        match value {
            min_core::Str { .. } => {  }
        }
    }
    fn new() -> fn(&[u8], &min_core::Budget) -> min_core::Result<min_core::Str> { <min_core::Str>::new }
    fn concat() -> fn(&[u8], &[u8], &min_core::Budget) -> min_core::Result<min_core::Str> { <min_core::Str>::concat }
    fn append() -> fn(&mut min_core::Str, &[u8], &min_core::Budget) -> min_core::Result<()> { <min_core::Str>::append }
}
mod min_core_Symbol {
    use ::min_core::Symbol as _;
    fn shape(value: min_core::Symbol) {
        match value {
            min_core::Symbol { .. } => {  }
        }
    }
    fn new() -> fn(min_core::Str) -> min_core::Symbol { <min_core::Symbol>::new }
    fn name<'this>() -> fn(&'this min_core::Symbol) -> &'this min_core::Str { <min_core::Symbol>::name }
    fn position<'this>() -> fn(&'this min_core::Symbol) -> std::option::Option<&'this min_core::Position> { <min_core::Symbol>::position }
}
mod min_core_Task {
    use ::min_core::Task as _;
    fn resume<This>() -> fn(&mut This, &mut min_core::Vm) -> min_core::Result<min_core::Step> where This: min_core::Task { <This as min_core::Task>::resume }
    fn recover<This>() -> fn(&mut This, &mut min_core::Vm, min_core::Error) -> min_core::Result<min_core::Step> where This: min_core::Task { <This as min_core::Task>::recover }
    const _: () = { trait Holds<This>: std::any::Any where This: min_core::Task {} impl<This> Holds<This> for This where This: min_core::Task {} };
    fn object(_: &dyn min_core::Task) {}
    struct Implementer;
    impl min_core::Task for Implementer {
        fn resume(self: &mut Self, vm: &mut min_core::Vm) -> min_core::Result<min_core::Step> { loop {} }
    }
}
mod min_core_Token {
    use ::min_core::Token as _;
    fn shape(value: min_core::Token) {
        match value {
            min_core::Token { kind: ref _kind, range: ref _range, .. } => { let _: *const min_core::TokenKind = &raw const *_kind; let _: *const std::ops::Range<usize> = &raw const *_range; }
        }
    }
}
mod min_core_TokenKind {
    use ::min_core::TokenKind as _;
    const _: () = assert!(min_core::TokenKind::Open as isize == 0);
    const _: () = assert!(min_core::TokenKind::Close as isize == 1);
    const _: () = assert!(min_core::TokenKind::Int as isize == 2);
    const _: () = assert!(min_core::TokenKind::Float as isize == 3);
    const _: () = assert!(min_core::TokenKind::String as isize == 4);
    const _: () = assert!(min_core::TokenKind::Constant as isize == 5);
    const _: () = assert!(min_core::TokenKind::Symbol as isize == 6);
    const _: () = assert!(min_core::TokenKind::Comment as isize == 7);
    const _: () = assert!(min_core::TokenKind::UnclosedString as isize == 8);
    const _: () = assert!(min_core::TokenKind::UnclosedComment as isize == 9);
    const _: () = assert!(min_core::TokenKind::BadNumber as isize == 10);
    const _: () = assert!(min_core::TokenKind::Nul as isize == 11);
    fn shape(value: min_core::TokenKind) {
        match value {
            min_core::TokenKind::Open => {  }
            min_core::TokenKind::Close => {  }
            min_core::TokenKind::Int => {  }
            min_core::TokenKind::Float => {  }
            min_core::TokenKind::String => {  }
            min_core::TokenKind::Constant => {  }
            min_core::TokenKind::Symbol => {  }
            min_core::TokenKind::Comment => {  }
            min_core::TokenKind::UnclosedString => {  }
            min_core::TokenKind::UnclosedComment => {  }
            min_core::TokenKind::BadNumber => {  }
            min_core::TokenKind::Nul => {  }
            _ => {  }
        }
    }
}
mod min_core_Value {
    use ::min_core::Value as _;
    fn shape(value: min_core::Value) {
        match value {
            min_core::Value { .. } => {  }
        }
    }
    fn view<'this>() -> fn(&'this min_core::Value) -> min_core::View<'this> { <min_core::Value>::view }
    fn as_bool() -> fn(&min_core::Value) -> std::option::Option<bool> { <min_core::Value>::as_bool }
    fn as_int() -> fn(&min_core::Value) -> std::option::Option<i64> { <min_core::Value>::as_int }
    fn as_num() -> fn(&min_core::Value) -> std::option::Option<f64> { <min_core::Value>::as_num }
    fn as_str<'this>() -> fn(&'this min_core::Value) -> std::option::Option<&'this min_core::Str> { <min_core::Value>::as_str }
    fn as_symbol<'this>() -> fn(&'this min_core::Value) -> std::option::Option<&'this min_core::Symbol> { <min_core::Value>::as_symbol }
    fn as_name<'this>() -> fn(&'this min_core::Value) -> std::option::Option<&'this min_core::Str> { <min_core::Value>::as_name }
    fn as_quot<'this>() -> fn(&'this min_core::Value) -> std::option::Option<&'this min_core::Quot> { <min_core::Value>::as_quot }
    fn as_dict<'this>() -> fn(&'this min_core::Value) -> std::option::Option<&'this min_core::Dict> { <min_core::Value>::as_dict }
    fn as_str_mut<'this>() -> fn(&'this mut min_core::Value) -> std::option::Option<&'this mut min_core::Str> { <min_core::Value>::as_str_mut }
    fn as_quot_mut<'this>() -> fn(&'this mut min_core::Value) -> std::option::Option<&'this mut min_core::Quot> { <min_core::Value>::as_quot_mut }
    fn as_dict_mut<'this>() -> fn(&'this mut min_core::Value) -> std::option::Option<&'this mut min_core::Dict> { <min_core::Value>::as_dict_mut }
    fn dict_type<'this>() -> fn(&'this min_core::Value) -> std::option::Option<&'this [u8]> { <min_core::Value>::dict_type }
    fn base_type() -> fn(&min_core::Value) -> &'static str { <min_core::Value>::base_type }
    fn type_name() -> fn(&min_core::Value) -> std::string::String { <min_core::Value>::type_name }
    fn is_pair_list() -> fn(&min_core::Value) -> bool { <min_core::Value>::is_pair_list }
    fn NULL() { let value = <min_core::Value>::NULL; let _: *const min_core::Value = &raw const value; }
}
mod min_core_View {
    use ::min_core::View as _;
    fn shape<'a>(value: min_core::View<'a>) {
        match value {
            min_core::View::Null => {  }
            min_core::View::Bool(ref _0) => { let _: *const bool = &raw const *_0; }
            min_core::View::Int(ref _0) => { let _: *const i64 = &raw const *_0; }
            min_core::View::Float(ref _0) => { let _: *const f64 = &raw const *_0; }
            min_core::View::Str(ref _0) => { let _: *const &'a min_core::Str = &raw const *_0; }
            min_core::View::Symbol(ref _0) => { let _: *const &'a min_core::Symbol = &raw const *_0; }
            min_core::View::Quot(ref _0) => { let _: *const &'a min_core::Quot = &raw const *_0; }
            min_core::View::Dict(ref _0) => { let _: *const &'a min_core::Dict = &raw const *_0; }
            min_core::View::Module(ref _0) => { let _: *const &'a min_core::Module = &raw const *_0; }
            min_core::View::Native => {  }
            _ => {  }
        }
    }
}
mod min_core_Vm {
    use ::min_core::Vm as _;
    fn shape(value: min_core::Vm) {
        match value {
            min_core::Vm { .. } => {  }
        }
    }
    fn pop_as<T>() -> fn(&mut min_core::Vm) -> min_core::Result<T> where T: min_core::FromStack { <min_core::Vm>::pop_as::<T> }
    fn push_as<Impl0>() -> fn(&mut min_core::Vm, Impl0) -> min_core::Result<()> where Impl0: min_core::IntoStack { <min_core::Vm>::push_as }
    fn eval_as<T>() -> fn(&mut min_core::Vm, &str) -> min_core::Result<T> where T: min_core::FromStack { <min_core::Vm>::eval_as::<T> }
    fn call<T, Impl0>() -> fn(&mut min_core::Vm, &str, Impl0) -> min_core::Result<T> where T: min_core::FromStack, Impl0: min_core::IntoStack { <min_core::Vm>::call::<T> }
    fn call_quot<T, Impl0>() -> fn(&mut min_core::Vm, &min_core::Quot, Impl0) -> min_core::Result<T> where T: min_core::FromStack, Impl0: min_core::IntoStack { <min_core::Vm>::call_quot::<T> }
    fn register<Shape, Impl0>() -> fn(&mut min_core::Vm, &str, Impl0) -> min_core::Result<()> where Impl0: min_core::IntoNative<Shape> { <min_core::Vm>::register::<Shape> }
    fn register_raw<Impl0>() -> fn(&mut min_core::Vm, &str, Impl0) -> min_core::Result<()> where Impl0: std::ops::Fn(&mut min_core::Vm) -> min_core::Result<min_core::Next> + 'static { <min_core::Vm>::register_raw }
    fn register_module() -> fn(&mut min_core::Vm, min_core::NativeModule) -> min_core::Result<()> { <min_core::Vm>::register_module }
    fn set<Impl0>() -> fn(&mut min_core::Vm, &str, Impl0) -> min_core::Result<()> where Impl0: min_core::IntoValue { <min_core::Vm>::set }
    fn native_help() -> fn(&min_core::Vm, &[u8]) -> std::option::Option<std::string::String> { <min_core::Vm>::native_help }
    fn equal() -> fn(&min_core::Vm, &min_core::Value, &min_core::Value) -> min_core::Result<bool> { <min_core::Vm>::equal }
    fn now() -> fn(&min_core::Vm) -> min_core::Result<std::time::Duration> { <min_core::Vm>::now }
    fn write() -> fn(&min_core::Vm, min_core::host::Stream, &[u8]) -> min_core::Result<()> { <min_core::Vm>::write }
    fn write_value() -> fn(&min_core::Vm, min_core::host::Stream, &min_core::Value, min_core::Form) -> min_core::Result<usize> { <min_core::Vm>::write_value }
    fn flush() -> fn(&min_core::Vm) -> min_core::Result<()> { <min_core::Vm>::flush }
    fn read() -> fn(&min_core::Vm, min_core::host::Request) -> min_core::Result<min_core::host::Input> { <min_core::Vm>::read }
    fn log() -> fn(&min_core::Vm, min_core::host::Level, std::fmt::Arguments<'_>) -> min_core::Result<()> { <min_core::Vm>::log }
    fn report() -> fn(&min_core::Vm, &min_core::Error) { <min_core::Vm>::report }
    fn record() -> fn(&min_core::Vm, &min_core::Value) -> min_core::Result<min_core::Dict> { <min_core::Vm>::record }
    fn key_binding() -> fn(&min_core::Vm, min_core::host::Key) -> std::option::Option<min_core::Next> { <min_core::Vm>::key_binding }
    fn to_json() -> fn(&min_core::Vm, &min_core::Value, min_core::Json) -> min_core::Result<min_core::Str> { <min_core::Vm>::to_json }
    fn from_json() -> fn(&min_core::Vm, &[u8], min_core::Json) -> min_core::Result<min_core::Value> { <min_core::Vm>::from_json }
    fn json_members() -> fn(&min_core::Vm, &[u8]) -> min_core::Result<std::vec::Vec<(min_core::Str, min_core::Str)>> { <min_core::Vm>::json_members }
    fn json_object() -> fn(&min_core::Vm, &[(min_core::Str, min_core::Str)]) -> min_core::Result<min_core::Str> { <min_core::Vm>::json_object }
    fn saved_symbols() -> fn(&min_core::Vm) -> min_core::Result<min_core::Quot> { <min_core::Vm>::saved_symbols }
    fn start() -> fn(&mut min_core::Vm, min_core::Parser) -> min_core::Result<()> { <min_core::Vm>::start }
    fn start_file() -> fn(&mut min_core::Vm, min_core::host::Location, min_core::Str) -> min_core::Result<()> { <min_core::Vm>::start_file }
    fn start_line() -> fn(&mut min_core::Vm, min_core::Parser) -> min_core::Result<()> { <min_core::Vm>::start_line }
    fn eval() -> fn(&mut min_core::Vm, &str) -> min_core::Result<()> { <min_core::Vm>::eval }
    fn eval_named() -> fn(&mut min_core::Vm, &str, &str) -> min_core::Result<()> { <min_core::Vm>::eval_named }
    fn pack() -> fn(&min_core::Vm, &min_core::Value, &mut (dyn std::ops::FnMut(&[u8]) -> min_core::Result<()>)) -> min_core::Result<()> { <min_core::Vm>::pack }
    fn unpack() -> fn(&min_core::Vm, &[u8]) -> min_core::Result<min_core::Value> { <min_core::Vm>::unpack }
    fn print() -> fn(&min_core::Vm, &min_core::Value, min_core::Form, &mut (dyn std::ops::FnMut(&[u8]) -> min_core::Result<()>)) -> min_core::Result<()> { <min_core::Vm>::print }
    fn print_into() -> fn(&min_core::Vm, &min_core::Value, min_core::Form, &mut std::vec::Vec<u8>) -> min_core::Result<()> { <min_core::Vm>::print_into }
    fn text() -> fn(&min_core::Vm, &min_core::Value) -> min_core::Result<min_core::Str> { <min_core::Vm>::text }
    fn reclaim() -> fn(&mut min_core::Vm) { <min_core::Vm>::reclaim }
    fn contents() -> fn(&min_core::Vm, &min_core::Module) -> min_core::Result<min_core::Dict> { <min_core::Vm>::contents }
    fn dict() -> fn(&min_core::Vm, &min_core::Value) -> min_core::Result<min_core::Dict> { <min_core::Vm>::dict }
    fn entry() -> fn(&min_core::Vm, &min_core::Value, &[u8]) -> min_core::Result<std::option::Option<min_core::Value>> { <min_core::Vm>::entry }
    fn set_entry() -> fn(&mut min_core::Vm, &mut min_core::Value, &min_core::Str, min_core::Value) -> min_core::Result<()> { <min_core::Vm>::set_entry }
    fn share() -> fn(&mut min_core::Vm, min_core::Dict) -> min_core::Result<min_core::Value> { <min_core::Vm>::share }
    fn edit_shared<T, Impl0>() -> fn(&min_core::Vm, &min_core::Value, Impl0) -> std::option::Option<T> where Impl0: std::ops::FnOnce(&mut min_core::Dict) -> T { <min_core::Vm>::edit_shared::<T> }
    fn define() -> fn(&mut min_core::Vm, &min_core::Str, min_core::Value) -> min_core::Result<()> { <min_core::Vm>::define }
    fn lookup() -> fn(&min_core::Vm, &[u8]) -> std::option::Option<min_core::Value> { <min_core::Vm>::lookup }
    fn operator_signature() -> fn(&min_core::Vm, &[u8], bool) -> std::option::Option<min_core::Quot> { <min_core::Vm>::operator_signature }
    fn for_each_name<'a>() -> fn(&'a min_core::Vm, &[u8], &mut (dyn std::ops::FnMut(&'a [u8]))) { <min_core::Vm>::for_each_name }
    fn begin() -> fn(&mut min_core::Vm, min_core::Next) -> min_core::Result<()> { <min_core::Vm>::begin }
    fn cancel() -> fn(&mut min_core::Vm) { <min_core::Vm>::cancel }
    fn run() -> fn(&mut min_core::Vm, u64) -> min_core::Result<min_core::Status> { <min_core::Vm>::run }
    fn stack<'this>() -> fn(&'this min_core::Vm) -> &'this [min_core::Value] { <min_core::Vm>::stack }
    fn push<Impl0>() -> fn(&mut min_core::Vm, Impl0) -> min_core::Result<()> where Impl0: std::convert::Into<min_core::Value> { <min_core::Vm>::push }
    fn pop() -> fn(&mut min_core::Vm) -> min_core::Result<min_core::Value> { <min_core::Vm>::pop }
    fn replace_top() -> fn(&mut min_core::Vm, usize, &[min_core::Value]) -> min_core::Result<()> { <min_core::Vm>::replace_top }
    fn clear_stack() -> fn(&mut min_core::Vm) -> min_core::Result<()> { <min_core::Vm>::clear_stack }
    fn remember_stack() -> fn(&mut min_core::Vm) -> min_core::Result<()> { <min_core::Vm>::remember_stack }
    fn restore_stack() -> fn(&mut min_core::Vm) { <min_core::Vm>::restore_stack }
    fn release_stack() -> fn(&mut min_core::Vm) { <min_core::Vm>::release_stack }
    fn new() -> fn() -> min_core::Vm { <min_core::Vm>::new }
    fn lite_builder() -> fn() -> min_core::Builder { <min_core::Vm>::lite_builder }
    fn builder() -> fn() -> min_core::Builder { <min_core::Vm>::builder }
    fn budget<'this>() -> fn(&'this min_core::Vm) -> &'this min_core::Budget { <min_core::Vm>::budget }
    fn call_libraries(a0: &min_core::Vm) -> impl std::iter::Iterator<Item = &'static min_core::Library> { <min_core::Vm>::libraries(a0) }
    fn log_level() -> fn(&min_core::Vm) -> min_core::host::Level { <min_core::Vm>::log_level }
    fn set_log_level() -> fn(&mut min_core::Vm, min_core::host::Level) { <min_core::Vm>::set_log_level }
    fn state<T>() -> fn(&min_core::Vm) -> std::option::Option<std::rc::Rc<T>> where T: std::any::Any { <min_core::Vm>::state::<T> }
    fn state_or_default<T>() -> fn(&min_core::Vm) -> std::rc::Rc<T> where T: std::any::Any + std::default::Default { <min_core::Vm>::state_or_default::<T> }
    fn set_state<T>() -> fn(&min_core::Vm, T) -> std::rc::Rc<T> where T: std::any::Any { <min_core::Vm>::set_state::<T> }
}
mod min_core_host {
    use ::min_core::host as _;
}
mod min_core_host_Clock {
    use ::min_core::host::Clock as _;
    fn now<This>() -> fn(&This) -> std::time::Duration where This: min_core::host::Clock { <This as min_core::host::Clock>::now }
    fn object(_: &dyn min_core::host::Clock) {}
    struct Implementer;
    impl min_core::host::Clock for Implementer {
        fn now(self: &Self) -> std::time::Duration { loop {} }
    }
}
mod min_core_host_Console {
    use ::min_core::host::Console as _;
    fn write<This>() -> fn(&mut This, min_core::host::Stream, &[u8]) -> min_core::Result<()> where This: min_core::host::Console { <This as min_core::host::Console>::write }
    fn flush<This>() -> fn(&mut This) -> min_core::Result<()> where This: min_core::host::Console { <This as min_core::host::Console>::flush }
    fn is_terminal<This>() -> fn(&This, min_core::host::Stream) -> bool where This: min_core::host::Console { <This as min_core::host::Console>::is_terminal }
    fn read<This>() -> fn(&mut This, min_core::host::Request, &min_core::Budget) -> min_core::Result<min_core::host::Input> where This: min_core::host::Console { <This as min_core::host::Console>::read }
    fn object(_: &dyn min_core::host::Console) {}
    struct Implementer;
    impl min_core::host::Console for Implementer {
        fn write(self: &mut Self, stream: min_core::host::Stream, bytes: &[u8]) -> min_core::Result<()> { loop {} }
    }
}
mod min_core_host_Entropy {
    use ::min_core::host::Entropy as _;
    fn seed<This>() -> fn(&This) -> std::option::Option<u64> where This: min_core::host::Entropy { <This as min_core::host::Entropy>::seed }
    fn object(_: &dyn min_core::host::Entropy) {}
    struct Implementer;
    impl min_core::host::Entropy for Implementer {
        fn seed(self: &Self) -> std::option::Option<u64> { loop {} }
    }
}
mod min_core_host_Input {
    use ::min_core::host::Input as _;
    fn shape(value: min_core::host::Input) {
        match value {
            min_core::host::Input::Ready(ref _0) => { let _: *const min_core::Str = &raw const *_0; }
            min_core::host::Input::Pending => {  }
            min_core::host::Input::End => {  }
        }
    }
}
mod min_core_host_Interrupt {
    use ::min_core::host::Interrupt as _;
    fn take<This>() -> fn(&This) -> bool where This: min_core::host::Interrupt { <This as min_core::host::Interrupt>::take }
    fn object(_: &dyn min_core::host::Interrupt) {}
    struct Implementer;
    impl min_core::host::Interrupt for Implementer {
        fn take(self: &Self) -> bool { loop {} }
    }
}
mod min_core_host_Key {
    use ::min_core::host::Key as _;
    fn shape(value: min_core::host::Key) {
        match value {
            min_core::host::Key::Control(ref _0) => { let _: *const u8 = &raw const *_0; }
            min_core::host::Key::Up => {  }
            min_core::host::Key::Down => {  }
            min_core::host::Key::Left => {  }
            min_core::host::Key::Right => {  }
            min_core::host::Key::Home => {  }
            min_core::host::Key::End => {  }
            min_core::host::Key::Insert => {  }
            min_core::host::Key::Delete => {  }
            _ => {  }
        }
    }
}
mod min_core_host_Level {
    use ::min_core::host::Level as _;
    const _: () = assert!(min_core::host::Level::Debug as isize == 0);
    const _: () = assert!(min_core::host::Level::Info as isize == 1);
    const _: () = assert!(min_core::host::Level::Notice as isize == 2);
    const _: () = assert!(min_core::host::Level::Warn as isize == 3);
    const _: () = assert!(min_core::host::Level::Error as isize == 4);
    const _: () = assert!(min_core::host::Level::Fatal as isize == 5);
    const _: () = assert!(min_core::host::Level::None as isize == 6);
    fn shape(value: min_core::host::Level) {
        match value {
            min_core::host::Level::Debug => {  }
            min_core::host::Level::Info => {  }
            min_core::host::Level::Notice => {  }
            min_core::host::Level::Warn => {  }
            min_core::host::Level::Error => {  }
            min_core::host::Level::Fatal => {  }
            min_core::host::Level::None => {  }
        }
    }
    fn named() -> fn(&[u8]) -> min_core::host::Level { <min_core::host::Level>::named }
    fn name() -> fn(min_core::host::Level) -> &'static str { <min_core::host::Level>::name }
}
mod min_core_host_Location {
    use ::min_core::host::Location as _;
    fn shape(value: min_core::host::Location) {
        match value {
            min_core::host::Location { name: ref _name, path: ref _path } => { let _: *const min_core::Str = &raw const *_name; let _: *const min_core::Str = &raw const *_path; }
        }
    }
}
mod min_core_host_Meter {
    use ::min_core::host::Meter as _;
    fn used<This>() -> fn(&This) -> usize where This: min_core::host::Meter { <This as min_core::host::Meter>::used }
    fn object(_: &dyn min_core::host::Meter) {}
    struct Implementer;
    impl min_core::host::Meter for Implementer {
        fn used(self: &Self) -> usize { loop {} }
    }
}
mod min_core_host_Profile {
    use ::min_core::host::Profile as _;
    fn shape(value: min_core::host::Profile) {
        match value {
            min_core::host::Profile { lite: ref _lite, mini: ref _mini, compiled: ref _compiled } => { let _: *const bool = &raw const *_lite; let _: *const bool = &raw const *_mini; let _: *const bool = &raw const *_compiled; }
        }
    }
    fn DESKTOP() { let value = <min_core::host::Profile>::DESKTOP; let _: *const min_core::host::Profile = &raw const value; }
    fn BOARD() { let value = <min_core::host::Profile>::BOARD; let _: *const min_core::host::Profile = &raw const value; }
}
mod min_core_host_Request {
    use ::min_core::host::Request as _;
    const _: () = assert!(min_core::host::Request::Line as isize == 0);
    const _: () = assert!(min_core::host::Request::HiddenLine as isize == 1);
    const _: () = assert!(min_core::host::Request::Key as isize == 2);
    fn shape(value: min_core::host::Request) {
        match value {
            min_core::host::Request::Line => {  }
            min_core::host::Request::HiddenLine => {  }
            min_core::host::Request::Key => {  }
        }
    }
}
mod min_core_host_Sources {
    use ::min_core::host::Sources as _;
    fn locate<This>() -> fn(&This, &[u8], std::option::Option<&min_core::host::Location>) -> min_core::Result<min_core::host::Location> where This: min_core::host::Sources { <This as min_core::host::Sources>::locate }
    fn load<This>() -> fn(&This, &min_core::host::Location, &min_core::Budget) -> min_core::Result<min_core::Str> where This: min_core::host::Sources { <This as min_core::host::Sources>::load }
    fn read<This>() -> fn(&This, &min_core::host::Location, &min_core::Budget) -> min_core::Result<min_core::Str> where This: min_core::host::Sources { <This as min_core::host::Sources>::read }
    fn object(_: &dyn min_core::host::Sources) {}
    struct Implementer;
    impl min_core::host::Sources for Implementer {
        fn locate(self: &Self, path: &[u8], from: std::option::Option<&min_core::host::Location>) -> min_core::Result<min_core::host::Location> { loop {} }
        fn load(self: &Self, file: &min_core::host::Location, budget: &min_core::Budget) -> min_core::Result<min_core::Str> { loop {} }
    }
}
mod min_core_host_Store {
    use ::min_core::host::Store as _;
    fn names<This>() -> fn(&mut This, &min_core::Vm, &mut (dyn std::ops::FnMut(&[u8]) -> min_core::Result<()>)) -> min_core::Result<()> where This: min_core::host::Store { <This as min_core::host::Store>::names }
    fn load<This>() -> fn(&mut This, &min_core::Vm, &min_core::Str) -> min_core::Result<std::option::Option<min_core::Value>> where This: min_core::host::Store { <This as min_core::host::Store>::load }
    fn save<This>() -> fn(&mut This, &min_core::Vm, &min_core::Str, &min_core::Value) -> min_core::Result<()> where This: min_core::host::Store { <This as min_core::host::Store>::save }
    fn remove<This>() -> fn(&mut This, &min_core::Vm, &min_core::Str) -> min_core::Result<bool> where This: min_core::host::Store { <This as min_core::host::Store>::remove }
    fn object(_: &dyn min_core::host::Store) {}
    struct Implementer;
    impl min_core::host::Store for Implementer {
        fn names(self: &mut Self, vm: &min_core::Vm, each: &mut (dyn std::ops::FnMut(&[u8]) -> min_core::Result<()>)) -> min_core::Result<()> { loop {} }
        fn load(self: &mut Self, vm: &min_core::Vm, name: &min_core::Str) -> min_core::Result<std::option::Option<min_core::Value>> { loop {} }
        fn save(self: &mut Self, vm: &min_core::Vm, name: &min_core::Str, value: &min_core::Value) -> min_core::Result<()> { loop {} }
        fn remove(self: &mut Self, vm: &min_core::Vm, name: &min_core::Str) -> min_core::Result<bool> { loop {} }
    }
}
mod min_core_host_Stream {
    use ::min_core::host::Stream as _;
    const _: () = assert!(min_core::host::Stream::Stdout as isize == 0);
    const _: () = assert!(min_core::host::Stream::Stderr as isize == 1);
    fn shape(value: min_core::host::Stream) {
        match value {
            min_core::host::Stream::Stdout => {  }
            min_core::host::Stream::Stderr => {  }
        }
    }
}
mod min_core_host_WriteOnly {
    use ::min_core::host::WriteOnly as _;
    fn shape<W>(value: min_core::host::WriteOnly<W>) {
        match value {
            min_core::host::WriteOnly(ref _0) => { let _: *const W = &raw const *_0; }
        }
    }
}
mod min_core_host_Zone {
    use ::min_core::host::Zone as _;
    fn offset_at<This>() -> fn(&This, i64) -> min_core::host::ZoneOffset where This: min_core::host::Zone { <This as min_core::host::Zone>::offset_at }
    fn object(_: &dyn min_core::host::Zone) {}
    struct Implementer;
    impl min_core::host::Zone for Implementer {
        fn offset_at(self: &Self, timestamp: i64) -> min_core::host::ZoneOffset { loop {} }
    }
}
mod min_core_host_ZoneOffset {
    use ::min_core::host::ZoneOffset as _;
    fn shape(value: min_core::host::ZoneOffset) {
        match value {
            min_core::host::ZoneOffset { seconds_east: ref _seconds_east, is_summer_time: ref _is_summer_time } => { let _: *const i32 = &raw const *_seconds_east; let _: *const bool = &raw const *_is_summer_time; }
        }
    }
}
mod min_core_invalid {
    use ::min_core::invalid as _;
}
// An `impl IntoNative` mentions the private `Outcome`: see `by_hand.rs`.
// An `impl IntoNative` mentions the private `WithVm`: see `by_hand.rs`.
const _: () = { trait Holds: min_core::FromStack + min_core::IntoStack {} impl Holds for () {} };
const _: () = { trait Holds: min_core::FromValue + min_core::IntoValue + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::convert::AsRef<[u8]> + std::convert::From<std::vec::Vec<u8>> + std::fmt::Debug + std::marker::Unpin + std::ops::Deref<Target = [u8]> + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_core::Str {} };
const _: () = { trait Holds: min_core::FromValue + min_core::IntoValue + std::clone::Clone + std::convert::From<bool> + std::convert::From<f64> + std::convert::From<i64> + std::convert::From<min_core::Dict> + std::convert::From<min_core::Module> + std::convert::From<min_core::Quot> + std::convert::From<min_core::Str> + std::convert::From<min_core::Symbol> + std::default::Default + std::fmt::Debug + std::marker::Unpin {} impl Holds for min_core::Value {} };
const _: () = { trait Holds: min_core::FromValue + min_core::IntoValue + std::clone::Clone + std::convert::From<std::vec::Vec<min_core::Value>> + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::ops::Deref<Target = [min_core::Value]> {} impl Holds for min_core::Quot {} };
const _: () = { trait Holds: min_core::FromValue + min_core::IntoValue + std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Unpin {} impl Holds for min_core::Dict {} };
const _: () = { trait Holds: min_core::FromValue + min_core::IntoValue {} impl Holds for bool {} };
const _: () = { trait Holds: min_core::FromValue + min_core::IntoValue {} impl Holds for f32 {} };
const _: () = { trait Holds: min_core::FromValue + min_core::IntoValue {} impl Holds for f64 {} };
const _: () = { trait Holds: min_core::FromValue + min_core::IntoValue {} impl Holds for i16 {} };
const _: () = { trait Holds: min_core::FromValue + min_core::IntoValue {} impl Holds for i32 {} };
const _: () = { trait Holds: min_core::FromValue + min_core::IntoValue {} impl Holds for i64 {} };
const _: () = { trait Holds: min_core::FromValue + min_core::IntoValue {} impl Holds for i8 {} };
const _: () = { trait Holds: min_core::FromValue + min_core::IntoValue {} impl Holds for isize {} };
const _: () = { trait Holds: min_core::FromValue + min_core::IntoValue {} impl Holds for std::string::String {} };
const _: () = { trait Holds: min_core::FromValue + min_core::IntoValue {} impl Holds for u16 {} };
const _: () = { trait Holds: min_core::FromValue + min_core::IntoValue {} impl Holds for u32 {} };
const _: () = { trait Holds: min_core::FromValue + min_core::IntoValue {} impl Holds for u64 {} };
const _: () = { trait Holds: min_core::FromValue + min_core::IntoValue {} impl Holds for u8 {} };
const _: () = { trait Holds: min_core::FromValue + min_core::IntoValue {} impl Holds for usize {} };
const _: () = { trait Holds: min_core::IntoNative<()> + std::marker::Unpin {} impl Holds for min_core::Native {} };
const _: () = { trait Holds: min_core::host::Zone + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_core::host::ZoneOffset {} };
const _: () = { trait Holds: serde::de::Error + serde::ser::Error + std::clone::Clone + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Unpin {} impl Holds for min_core::Error {} };
const _: () = { trait Holds: std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_core::host::Level {} };
const _: () = { trait Holds: std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_core::host::Key {} };
const _: () = { trait Holds: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_core::Limits {} };
const _: () = { trait Holds: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_core::Position {} };
const _: () = { trait Holds: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_core::ErrorKind {} };
const _: () = { trait Holds: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_core::Form {} };
const _: () = { trait Holds: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_core::Json {} };
const _: () = { trait Holds: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_core::Status {} };
const _: () = { trait Holds: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_core::TokenKind {} };
const _: () = { trait Holds: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_core::host::Profile {} };
const _: () = { trait Holds: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_core::host::Request {} };
const _: () = { trait Holds: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_core::host::Stream {} };
const _: () = { trait Holds: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_core::Token {} };
const _: () = { trait Holds: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_core::host::Input {} };
const _: () = { trait Holds: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_core::host::Location {} };
const _: () = { trait Holds: std::clone::Clone + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_core::Example {} };
const _: () = { trait Holds: std::clone::Clone + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_core::Symbol {} };
const _: () = { trait Holds: std::clone::Clone + std::fmt::Debug + std::marker::Unpin {} impl Holds for min_core::Module {} };
const _: () = { trait Holds: std::default::Default + std::marker::Unpin {} impl Holds for min_core::Vm {} };
const _: () = { trait Holds: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_core::Library {} };
const _: () = { trait Holds: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_core::Op {} };
const _: () = { trait Holds: std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_core::Parser {} };
const _: () = { trait Holds: std::marker::Unpin {} impl Holds for min_core::Budget {} };
const _: () = { trait Holds: std::marker::Unpin {} impl Holds for min_core::Builder {} };
const _: () = { trait Holds: std::marker::Unpin {} impl Holds for min_core::NativeModule {} };
const _: () = { trait Holds: std::marker::Unpin {} impl Holds for min_core::Next {} };
const _: () = { trait Holds: std::marker::Unpin {} impl Holds for min_core::Step {} };
const _: () = { trait Holds<'a>: std::clone::Clone + std::fmt::Debug + std::marker::Copy + std::marker::Unpin {} impl<'a> Holds<'a> for min_core::View<'a> {} };
const _: () = { trait Holds<'a>: std::clone::Clone + std::marker::Copy + std::marker::Unpin {} impl<'a> Holds<'a> for min_core::Args<'a> {} };
const _: () = { trait Holds<'a>: std::clone::Clone + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl<'a> Holds<'a> for min_core::Lexer<'a> {} };
const _: () = { trait Holds<'a>: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl<'a> Holds<'a> for min_core::Excerpt<'a> {} };
const _: () = { trait Holds<'any>: min_core::IntoValue {} impl<'any> Holds<'any> for &'any [u8] {} };
const _: () = { trait Holds<'any>: min_core::IntoValue {} impl<'any> Holds<'any> for &'any str {} };
const _: () = { trait Holds<'any>: std::convert::From<&'any [u8]> + std::convert::From<&'any str> {} impl<'any> Holds<'any> for min_core::Str {} };
const _: () = { trait Holds<'any>: std::convert::From<&'any str> {} impl<'any> Holds<'any> for min_core::Value {} };
const _: () = { trait Holds<'any>: std::fmt::Display {} impl<'any> Holds<'any> for min_core::Excerpt<'any> {} };
const _: () = { trait Holds<'any>: std::iter::Iterator<Item = min_core::Token> {} impl<'any> Holds<'any> for min_core::Lexer<'any> {} };
const _: () = { trait Holds<A, B, C, D, E, F>: min_core::FromStack where A: min_core::FromValue, B: min_core::FromValue, C: min_core::FromValue, D: min_core::FromValue, E: min_core::FromValue, F: min_core::FromValue {} impl<A, B, C, D, E, F> Holds<A, B, C, D, E, F> for (A, B, C, D, E, F) where A: min_core::FromValue, B: min_core::FromValue, C: min_core::FromValue, D: min_core::FromValue, E: min_core::FromValue, F: min_core::FromValue {} };
const _: () = { trait Holds<A, B, C, D, E, F>: min_core::IntoStack where A: min_core::IntoValue, B: min_core::IntoValue, C: min_core::IntoValue, D: min_core::IntoValue, E: min_core::IntoValue, F: min_core::IntoValue {} impl<A, B, C, D, E, F> Holds<A, B, C, D, E, F> for (A, B, C, D, E, F) where A: min_core::IntoValue, B: min_core::IntoValue, C: min_core::IntoValue, D: min_core::IntoValue, E: min_core::IntoValue, F: min_core::IntoValue {} };
const _: () = { trait Holds<A, B, C, D, E>: min_core::FromStack where A: min_core::FromValue, B: min_core::FromValue, C: min_core::FromValue, D: min_core::FromValue, E: min_core::FromValue {} impl<A, B, C, D, E> Holds<A, B, C, D, E> for (A, B, C, D, E) where A: min_core::FromValue, B: min_core::FromValue, C: min_core::FromValue, D: min_core::FromValue, E: min_core::FromValue {} };
const _: () = { trait Holds<A, B, C, D, E>: min_core::IntoStack where A: min_core::IntoValue, B: min_core::IntoValue, C: min_core::IntoValue, D: min_core::IntoValue, E: min_core::IntoValue {} impl<A, B, C, D, E> Holds<A, B, C, D, E> for (A, B, C, D, E) where A: min_core::IntoValue, B: min_core::IntoValue, C: min_core::IntoValue, D: min_core::IntoValue, E: min_core::IntoValue {} };
const _: () = { trait Holds<A, B, C, D>: min_core::FromStack where A: min_core::FromValue, B: min_core::FromValue, C: min_core::FromValue, D: min_core::FromValue {} impl<A, B, C, D> Holds<A, B, C, D> for (A, B, C, D) where A: min_core::FromValue, B: min_core::FromValue, C: min_core::FromValue, D: min_core::FromValue {} };
const _: () = { trait Holds<A, B, C, D>: min_core::IntoStack where A: min_core::IntoValue, B: min_core::IntoValue, C: min_core::IntoValue, D: min_core::IntoValue {} impl<A, B, C, D> Holds<A, B, C, D> for (A, B, C, D) where A: min_core::IntoValue, B: min_core::IntoValue, C: min_core::IntoValue, D: min_core::IntoValue {} };
const _: () = { trait Holds<A, B, C>: min_core::FromStack where A: min_core::FromValue, B: min_core::FromValue, C: min_core::FromValue {} impl<A, B, C> Holds<A, B, C> for (A, B, C) where A: min_core::FromValue, B: min_core::FromValue, C: min_core::FromValue {} };
const _: () = { trait Holds<A, B, C>: min_core::IntoStack where A: min_core::IntoValue, B: min_core::IntoValue, C: min_core::IntoValue {} impl<A, B, C> Holds<A, B, C> for (A, B, C) where A: min_core::IntoValue, B: min_core::IntoValue, C: min_core::IntoValue {} };
const _: () = { trait Holds<A, B>: min_core::FromStack where A: min_core::FromValue, B: min_core::FromValue {} impl<A, B> Holds<A, B> for (A, B) where A: min_core::FromValue, B: min_core::FromValue {} };
const _: () = { trait Holds<A, B>: min_core::IntoStack where A: min_core::IntoValue, B: min_core::IntoValue {} impl<A, B> Holds<A, B> for (A, B) where A: min_core::IntoValue, B: min_core::IntoValue {} };
const _: () = { trait Holds<A>: min_core::FromStack where A: min_core::FromValue {} impl<A> Holds<A> for (A,) where A: min_core::FromValue {} };
const _: () = { trait Holds<A>: min_core::IntoStack where A: min_core::IntoValue {} impl<A> Holds<A> for (A,) where A: min_core::IntoValue {} };
const _: () = { trait Holds<F>: min_core::host::Clock where F: std::ops::Fn() -> std::time::Duration {} impl<F> Holds<F> for F where F: std::ops::Fn() -> std::time::Duration {} };
const _: () = { trait Holds<F>: min_core::host::Console where F: std::ops::FnMut(min_core::host::Stream, &[u8]) -> min_core::Result<()> {} impl<F> Holds<F> for F where F: std::ops::FnMut(min_core::host::Stream, &[u8]) -> min_core::Result<()> {} };
const _: () = { trait Holds<F>: min_core::host::Entropy where F: std::ops::Fn() -> std::option::Option<u64> {} impl<F> Holds<F> for F where F: std::ops::Fn() -> std::option::Option<u64> {} };
const _: () = { trait Holds<F>: min_core::host::Interrupt where F: std::ops::Fn() -> bool {} impl<F> Holds<F> for F where F: std::ops::Fn() -> bool {} };
const _: () = { trait Holds<F>: min_core::host::Meter where F: std::ops::Fn() -> usize {} impl<F> Holds<F> for F where F: std::ops::Fn() -> usize {} };
const _: () = { trait Holds<F>: min_core::host::Zone where F: std::ops::Fn(i64) -> min_core::host::ZoneOffset {} impl<F> Holds<F> for F where F: std::ops::Fn(i64) -> min_core::host::ZoneOffset {} };
const _: () = { trait Holds<K, T>: min_core::IntoValue where K: std::convert::AsRef<str>, T: min_core::IntoValue {} impl<K, T> Holds<K, T> for std::collections::BTreeMap<K, T> where K: std::convert::AsRef<str>, T: min_core::IntoValue {} };
const _: () = { trait Holds<T>: min_core::FromStack where T: min_core::FromValue {} impl<T> Holds<T> for T where T: min_core::FromValue {} };
const _: () = { trait Holds<T>: min_core::FromValue + min_core::IntoValue where T: min_core::HostType {} impl<T> Holds<T> for min_core::Handle<T> where T: min_core::HostType {} };
const _: () = { trait Holds<T>: min_core::FromValue where T: min_core::FromValue {} impl<T> Holds<T> for std::collections::BTreeMap<std::string::String, T> where T: min_core::FromValue {} };
const _: () = { trait Holds<T>: min_core::FromValue where T: min_core::FromValue {} impl<T> Holds<T> for std::option::Option<T> where T: min_core::FromValue {} };
const _: () = { trait Holds<T>: min_core::FromValue where T: min_core::FromValue {} impl<T> Holds<T> for std::vec::Vec<T> where T: min_core::FromValue {} };
const _: () = { trait Holds<T>: min_core::FromValue where T: serde::de::DeserializeOwned {} impl<T> Holds<T> for min_core::Serde<T> where T: serde::de::DeserializeOwned {} };
const _: () = { trait Holds<T>: min_core::IntoStack where T: min_core::IntoValue {} impl<T> Holds<T> for T where T: min_core::IntoValue {} };
const _: () = { trait Holds<T>: min_core::IntoValue where T: min_core::IntoValue {} impl<T> Holds<T> for std::option::Option<T> where T: min_core::IntoValue {} };
const _: () = { trait Holds<T>: min_core::IntoValue where T: min_core::IntoValue {} impl<T> Holds<T> for std::vec::Vec<T> where T: min_core::IntoValue {} };
const _: () = { trait Holds<T>: min_core::IntoValue where T: serde::ser::Serialize {} impl<T> Holds<T> for min_core::Serde<T> where T: serde::ser::Serialize {} };
const _: () = { trait Holds<T>: std::clone::Clone + std::marker::Unpin + std::ops::Deref<Target = T> {} impl<T> Holds<T> for min_core::Handle<T> {} };
const _: () = { trait Holds<T>: std::clone::Clone where T: std::clone::Clone {} impl<T> Holds<T> for min_core::Serde<T> where T: std::clone::Clone {} };
const _: () = { trait Holds<T>: std::cmp::Eq where T: std::cmp::Eq {} impl<T> Holds<T> for min_core::Serde<T> where T: std::cmp::Eq {} };
const _: () = { trait Holds<T>: std::cmp::PartialEq where T: std::cmp::PartialEq {} impl<T> Holds<T> for min_core::Serde<T> where T: std::cmp::PartialEq {} };
const _: () = { trait Holds<T>: std::fmt::Debug where T: std::fmt::Debug {} impl<T> Holds<T> for min_core::Serde<T> where T: std::fmt::Debug {} };
const _: () = { trait Holds<T>: std::marker::Copy where T: std::marker::Copy {} impl<T> Holds<T> for min_core::Serde<T> where T: std::marker::Copy {} };
const _: () = { trait Holds<T>: std::marker::Send where T: std::marker::Send {} impl<T> Holds<T> for min_core::Serde<T> where T: std::marker::Send {} };
const _: () = { trait Holds<T>: std::marker::Sync where T: std::marker::Sync {} impl<T> Holds<T> for min_core::Serde<T> where T: std::marker::Sync {} };
const _: () = { trait Holds<T>: std::marker::Unpin where T: std::marker::Unpin {} impl<T> Holds<T> for min_core::Serde<T> where T: std::marker::Unpin {} };
const _: () = { trait Holds<T>: std::panic::RefUnwindSafe where T: std::panic::RefUnwindSafe {} impl<T> Holds<T> for min_core::Serde<T> where T: std::panic::RefUnwindSafe {} };
const _: () = { trait Holds<T>: std::panic::UnwindSafe where T: std::panic::UnwindSafe {} impl<T> Holds<T> for min_core::Serde<T> where T: std::panic::UnwindSafe {} };
const _: () = { trait Holds<W>: min_core::host::Console where W: embedded_io::Write {} impl<W> Holds<W> for min_core::host::WriteOnly<W> where W: embedded_io::Write {} };
const _: () = { trait Holds<W>: std::marker::Send where W: std::marker::Send {} impl<W> Holds<W> for min_core::host::WriteOnly<W> where W: std::marker::Send {} };
const _: () = { trait Holds<W>: std::marker::Sync where W: std::marker::Sync {} impl<W> Holds<W> for min_core::host::WriteOnly<W> where W: std::marker::Sync {} };
const _: () = { trait Holds<W>: std::marker::Unpin where W: std::marker::Unpin {} impl<W> Holds<W> for min_core::host::WriteOnly<W> where W: std::marker::Unpin {} };
const _: () = { trait Holds<W>: std::panic::RefUnwindSafe where W: std::panic::RefUnwindSafe {} impl<W> Holds<W> for min_core::host::WriteOnly<W> where W: std::panic::RefUnwindSafe {} };
const _: () = { trait Holds<W>: std::panic::UnwindSafe where W: std::panic::UnwindSafe {} impl<W> Holds<W> for min_core::host::WriteOnly<W> where W: std::panic::UnwindSafe {} };
