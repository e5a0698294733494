//! Building the firmware.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// What `cargo build --release` gives.
pub static LITE: Build = LazyLock::new(|| Firmware::build("lite", &[], &[]));
pub static FULL: Build = LazyLock::new(|| Firmware::build("full", &["--all-features"], &[]));
pub static SMALL: Build =
    LazyLock::new(|| Firmware::build("small", &[], &[("MIN_RAM", "16K"), ("MIN_STACK", "4K")]));
/// Its stack is too small to reach the prompt.
pub static SHORT_OF_STACK: Build =
    LazyLock::new(|| Firmware::build("short-of-stack", &[], &[("MIN_STACK", "512")]));

type Build = LazyLock<Firmware>;

/// The example firmware's project.
pub fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("firmware")
}

/// The files of one build.
pub struct Firmware {
    pub mps2: PathBuf,
    pub stm32f405: PathBuf,
}

impl Firmware {
    fn build(name: &str, options: &[&str], variables: &[(&str, &str)]) -> Firmware {
        // The builds share one target folder, so each is copied out before the next starts.
        let scratch = Path::new(env!("CARGO_TARGET_TMPDIR")).join("firmware");
        fs::create_dir_all(&scratch).unwrap();
        let lock = fs::File::create(scratch.join("lock")).unwrap();
        lock.lock().unwrap();
        let output = Command::new(env!("CARGO"))
            .args(["build", "--release", "--locked", "--target-dir"])
            .arg(&scratch)
            .args(options)
            .current_dir(folder())
            .env_remove("MIN_RAM")
            .env_remove("MIN_STACK")
            .envs(variables.iter().copied())
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let [mps2, stm32f405] = ["min-mps2", "min-stm32f405"].map(|board| {
            let copy = scratch.join(format!("{board}-{name}"));
            fs::copy(scratch.join("thumbv7em-none-eabihf/release").join(board), &copy).unwrap();
            copy
        });
        Firmware { mps2, stm32f405 }
    }
}

/// What a linked firmware takes, in bytes.
pub struct Footprint {
    /// Text and data, as `size` counts them.
    pub flash: usize,
    /// Stack, statics and heap.
    pub ram: usize,
}

impl Footprint {
    pub fn of(path: &Path) -> Footprint {
        use object::{Object, ObjectSection, ObjectSymbol, SectionKind};

        let bytes = fs::read(path).unwrap();
        let file = object::File::parse(&*bytes).unwrap();
        let stored = file.sections().filter(|section| {
            use SectionKind::{Data, ReadOnlyData, ReadOnlyString, Text};
            matches!(section.kind(), Text | Data | ReadOnlyData | ReadOnlyString)
        });
        let address = |name| file.symbol_by_name(name).unwrap().address() as usize;
        Footprint {
            flash: stored.map(|section| section.size() as usize).sum(),
            ram: address("_heap_end") - address("_stack_end"),
        }
    }
}
