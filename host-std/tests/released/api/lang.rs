// Written by `.ci/api/record` at a release. Never edit it: what breaks here breaks users.

mod min_lang_CountingAllocator {
    use ::min_lang::CountingAllocator as _;
    fn shape(value: min_lang::CountingAllocator) {
        match value {
            min_lang::CountingAllocator => {  }
        }
    }
    fn favour_this_thread() -> fn() { <min_lang::CountingAllocator>::favour_this_thread }
    fn used() -> fn() -> usize { <min_lang::CountingAllocator>::used }
}
mod min_lang_cli {
    use ::min_lang::cli as _;
}
mod min_lang_cli_main {
    use ::min_lang::cli::main as _;
    fn main() -> fn(min_core::Builder, u64) -> ! { min_lang::cli::main }
}
mod min_lang_desktop {
    use ::min_lang::desktop as _;
    fn desktop() -> fn() -> min_core::Builder { min_lang::desktop }
}
mod min_lang_lite {
    use ::min_lang::lite as _;
    fn lite() -> fn() -> min_core::Builder { min_lang::lite }
}
mod min_lang_machine_limits {
    use ::min_lang::machine_limits as _;
    fn machine_limits() -> fn() -> min_core::Limits { min_lang::machine_limits }
}
mod min_lang_modules {
    use ::min_lang::modules as _;
}
mod min_lang_modules_FULL {
    use ::min_lang::modules::FULL as _;
    const fn value() { let value = &min_lang::modules::FULL; let _: *const &[&min_core::Library] = &raw const *value; }
}
mod min_lang_modules_LITE {
    use ::min_lang::modules::LITE as _;
    const fn value() { let value = &min_lang::modules::LITE; let _: *const &[&min_core::Library] = &raw const *value; }
}
mod min_lang_modules_dstore {
    use ::min_lang::modules::dstore as _;
}
mod min_lang_modules_dstore_DATASTORES {
    use ::min_lang::modules::dstore::DATASTORES as _;
    const fn value() { let value = &min_lang::modules::dstore::DATASTORES; let _: *const min_core::Library = &raw const *value; }
}
mod min_lang_modules_fs {
    use ::min_lang::modules::fs as _;
}
mod min_lang_modules_fs_FACTS {
    use ::min_lang::modules::fs::FACTS as _;
    const fn value() { let value = &min_lang::modules::fs::FACTS; let _: *const min_core::Library = &raw const *value; }
}
mod min_lang_modules_http {
    use ::min_lang::modules::http as _;
}
mod min_lang_modules_http_CLIENT {
    use ::min_lang::modules::http::CLIENT as _;
    const fn value() { let value = &min_lang::modules::http::CLIENT; let _: *const min_core::Library = &raw const *value; }
}
mod min_lang_modules_http_SERVER {
    use ::min_lang::modules::http::SERVER as _;
    const fn value() { let value = &min_lang::modules::http::SERVER; let _: *const min_core::Library = &raw const *value; }
}
mod min_lang_modules_io {
    use ::min_lang::modules::io as _;
}
mod min_lang_modules_io_FILES {
    use ::min_lang::modules::io::FILES as _;
    const fn value() { let value = &min_lang::modules::io::FILES; let _: *const min_core::Library = &raw const *value; }
}
mod min_lang_modules_lang {
    use ::min_lang::modules::lang as _;
}
mod min_lang_modules_lang_ARGUMENTS {
    use ::min_lang::modules::lang::ARGUMENTS as _;
    const fn value() { let value = &min_lang::modules::lang::ARGUMENTS; let _: *const min_core::Library = &raw const *value; }
}
mod min_lang_modules_lang_HELP {
    use ::min_lang::modules::lang::HELP as _;
    const fn value() { let value = &min_lang::modules::lang::HELP; let _: *const min_core::Library = &raw const *value; }
}
mod min_lang_modules_net {
    use ::min_lang::modules::net as _;
}
mod min_lang_modules_net_SOCKETS {
    use ::min_lang::modules::net::SOCKETS as _;
    const fn value() { let value = &min_lang::modules::net::SOCKETS; let _: *const min_core::Library = &raw const *value; }
}
mod min_lang_modules_sys {
    use ::min_lang::modules::sys as _;
}
mod min_lang_modules_sys_ARCHIVES {
    use ::min_lang::modules::sys::ARCHIVES as _;
    const fn value() { let value = &min_lang::modules::sys::ARCHIVES; let _: *const min_core::Library = &raw const *value; }
}
mod min_lang_modules_sys_CHANGES {
    use ::min_lang::modules::sys::CHANGES as _;
    const fn value() { let value = &min_lang::modules::sys::CHANGES; let _: *const min_core::Library = &raw const *value; }
}
mod min_lang_modules_sys_ENVIRONMENT {
    use ::min_lang::modules::sys::ENVIRONMENT as _;
    const fn value() { let value = &min_lang::modules::sys::ENVIRONMENT; let _: *const min_core::Library = &raw const *value; }
}
mod min_lang_modules_sys_FOLDERS {
    use ::min_lang::modules::sys::FOLDERS as _;
    const fn value() { let value = &min_lang::modules::sys::FOLDERS; let _: *const min_core::Library = &raw const *value; }
}
mod min_lang_modules_sys_LISTING {
    use ::min_lang::modules::sys::LISTING as _;
    const fn value() { let value = &min_lang::modules::sys::LISTING; let _: *const min_core::Library = &raw const *value; }
}
mod min_lang_modules_sys_PROCESSES {
    use ::min_lang::modules::sys::PROCESSES as _;
    const fn value() { let value = &min_lang::modules::sys::PROCESSES; let _: *const min_core::Library = &raw const *value; }
}
mod min_lang_services {
    use ::min_lang::services as _;
}
mod min_lang_services_Environment {
    use ::min_lang::services::Environment as _;
    fn shape(value: min_lang::services::Environment) {
        match value {
            min_lang::services::Environment { .. } => {  }
        }
    }
    fn get<Impl0>() -> fn(&min_lang::services::Environment, Impl0) -> std::option::Option<std::ffi::OsString> where Impl0: std::convert::AsRef<std::ffi::OsStr> { <min_lang::services::Environment>::get }
    fn set<Impl0, Impl1>() -> fn(&min_lang::services::Environment, Impl0, Impl1) where Impl0: std::convert::AsRef<std::ffi::OsStr>, Impl1: std::convert::Into<std::ffi::OsString> { <min_lang::services::Environment>::set }
}
mod min_lang_services_LocalZone {
    use ::min_lang::services::LocalZone as _;
    fn shape(value: min_lang::services::LocalZone) {
        match value {
            min_lang::services::LocalZone { .. } => {  }
        }
    }
    fn new() -> fn(min_lang::services::Environment) -> min_lang::services::LocalZone { <min_lang::services::LocalZone>::new }
}
mod min_lang_services_SourceFiles {
    use ::min_lang::services::SourceFiles as _;
    fn shape(value: min_lang::services::SourceFiles) {
        match value {
            min_lang::services::SourceFiles => {  }
        }
    }
}
mod min_lang_services_StandardStreams {
    use ::min_lang::services::StandardStreams as _;
    fn shape(value: min_lang::services::StandardStreams) {
        match value {
            min_lang::services::StandardStreams { .. } => {  }
        }
    }
    fn new() -> fn() -> min_lang::services::StandardStreams { <min_lang::services::StandardStreams>::new }
}
mod min_lang_services_SymbolsFile {
    use ::min_lang::services::SymbolsFile as _;
    fn shape(value: min_lang::services::SymbolsFile) {
        match value {
            min_lang::services::SymbolsFile { .. } => {  }
        }
    }
    fn new<Impl0>() -> fn(Impl0) -> min_lang::services::SymbolsFile where Impl0: std::convert::Into<std::path::PathBuf> { <min_lang::services::SymbolsFile>::new }
    fn in_home() -> fn() -> min_lang::services::SymbolsFile { <min_lang::services::SymbolsFile>::in_home }
}
mod min_lang_services_Words {
    use ::min_lang::services::Words as _;
    fn shape(value: min_lang::services::Words) {
        match value {
            min_lang::services::Words { .. } => {  }
        }
    }
    fn new<Impl0>() -> fn(Impl0) -> min_lang::services::Words where Impl0: std::iter::IntoIterator<Item = std::ffi::OsString> { <min_lang::services::Words>::new }
}
mod min_lang_services_system_entropy {
    use ::min_lang::services::system_entropy as _;
    fn system_entropy() -> fn() -> std::option::Option<u64> { min_lang::services::system_entropy }
}
mod min_lang_services_system_time {
    use ::min_lang::services::system_time as _;
    fn system_time() -> fn() -> std::time::Duration { min_lang::services::system_time }
}
const _: () = { trait Holds: min_core::host::Console + std::default::Default + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_lang::services::StandardStreams {} };
const _: () = { trait Holds: min_core::host::Sources + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_lang::services::SourceFiles {} };
const _: () = { trait Holds: min_core::host::Store + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_lang::services::SymbolsFile {} };
const _: () = { trait Holds: min_core::host::Zone + std::marker::Unpin {} impl Holds for min_lang::services::LocalZone {} };
const _: () = { trait Holds: std::alloc::GlobalAlloc + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_lang::CountingAllocator {} };
const _: () = { trait Holds: std::clone::Clone + std::default::Default + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} impl Holds for min_lang::services::Words {} };
const _: () = { trait Holds: std::clone::Clone + std::default::Default + std::marker::Unpin {} impl Holds for min_lang::services::Environment {} };
