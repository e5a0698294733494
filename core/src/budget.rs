//! The one gate for memory and time.
//!
//! `Rc::new` cannot fail softly, so the budget stops a script *before* the allocator is empty.
//! Growth whose size a script controls asks here first and then uses `try_reserve`. Small fixed
//! allocations do not ask: the VM reads the meter every few steps, and the headroom covers what
//! can be allocated in between.

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::any::Any;
use core::cell::Cell;

use crate::guards::{Interrupt, Meter};
use crate::{Error, ErrorKind, Result};

/// How far a script may go. Passing a limit is a min error, never a crash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The bytes that the [`Meter`] may show. Without a meter it bounds each single allocation.
    pub memory: usize,
    /// The part of `memory` kept back for small allocations and for handling the error.
    pub headroom: usize,
    /// The steps that one program may take.
    pub steps: u64,
    /// The VM's frames. A nested call takes one, or a few if it goes through combinators.
    pub frames: usize,
    /// How deep brackets may nest in source text. JSON stops at this or at 1,001.
    pub nesting: usize,
    /// The bytes that one compiled regular expression may take.
    pub regex_size: usize,
    /// The steps between two looks at the meter and the interrupt flag.
    pub check_interval: u16,
}

impl Limits {
    /// For a host with an operating system.
    pub const DESKTOP: Limits = Limits {
        memory: isize::MAX as usize,
        headroom: 8 << 20,
        steps: u64::MAX,
        frames: 8_000_000,
        nesting: 1_000_000,
        regex_size: 32 << 20,
        check_interval: 4096,
    };

    /// For a small host whose heap has `memory` bytes.
    pub const fn with_heap(memory: usize) -> Limits {
        let headroom = if memory / 12 > 1536 { memory / 12 } else { 1536 };
        let check_interval = if headroom / 128 < 4096 { headroom / 128 } else { 4096 } as u16;
        Limits { memory, headroom, regex_size: memory / 4, check_interval, ..Limits::DESKTOP }
    }
}

impl Default for Limits {
    fn default() -> Limits {
        Limits::DESKTOP
    }
}

/// What an operator asks before it allocates or works for long. Get it from
/// [`Vm::budget`](crate::Vm::budget).
pub struct Budget {
    pub(crate) limits: Limits,
    pub(crate) meter: Option<Box<dyn Meter>>,
    pub(crate) interrupt: Option<Box<dyn Interrupt>>,
    /// Bytes that may be allocated before the meter is read again.
    credit: Cell<usize>,
    /// Steps of work done inside operators that the VM has not yet taken from its fuel.
    debt: Cell<usize>,
    /// The steps of the current program.
    spent: Cell<u64>,
    mode: Cell<Mode>,
    /// Whether an interrupt has been taken from the host but not yet raised.
    is_interrupted: Cell<bool>,
    /// Made at the start, so that reporting it allocates nothing.
    out_of_memory: Error,
    /// What only saves time, and is dropped rather than refuse an allocation.
    expendable: Cell<Vec<Rc<dyn Any>>>,
    /// An update of a shared value with fewer elements than this is made on a copy, at once.
    pub(crate) least_draft: usize,
    /// Whether any value can be a draft.
    pub(crate) has_drafted: Cell<bool>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    Normal,
    /// Memory ran out. Half the headroom is open until some is freed, so that a handler can run.
    Grace,
    /// The VM is doing something that must not fail halfway: all the headroom is open, and neither
    /// an interrupt nor the step limit is raised.
    Forced,
}

impl Budget {
    const MOST_CREDIT: usize = 64 << 10;
    const BYTES_PER_STEP: usize = 64;

    pub(crate) fn new(limits: Limits) -> Budget {
        Budget {
            limits,
            meter: None,
            interrupt: None,
            credit: Cell::new(0),
            debt: Cell::new(0),
            spent: Cell::new(0),
            mode: Cell::new(Mode::Normal),
            is_interrupted: Cell::new(false),
            out_of_memory: Error::new(ErrorKind::OutOfMemory, "Out of memory"),
            expendable: Cell::default(),
            // By this size a copy costs as much as a draft: time on a desktop, and memory on a board.
            least_draft: if cfg!(feature = "speed") { 32 } else { 12 },
            has_drafted: Cell::new(false),
        }
    }

    /// The limits in force.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// The out-of-memory error, for an operator whose own `try_reserve` has failed.
    #[cold]
    pub fn exhausted(&self) -> Error {
        self.out_of_memory.reissued()
    }

    /// Opens half the headroom, for the handler of an out-of-memory error or for a command that may
    /// free memory. A refusal alone must not do that: the optimiser takes one as a miss, and the
    /// program goes on.
    pub fn grant_grace(&self) {
        self.mode.set(Mode::Grace);
    }

    /// Asks for `bytes` that are about to be allocated.
    #[inline]
    pub fn allocate(&self, bytes: usize) -> Result<()> {
        match self.credit.get().checked_sub(bytes) {
            Some(credit) => {
                self.credit.set(credit);
                Ok(())
            }
            None => self.allocate_beyond_credit(bytes),
        }
    }

    #[cold]
    fn allocate_beyond_credit(&self, bytes: usize) -> Result<()> {
        if self.room() < bytes {
            self.drop_expendable();
        }
        if self.mode.get() == Mode::Forced {
            let fits = bytes <= self.limits.memory.saturating_sub(self.used());
            return if fits { Ok(()) } else { Err(self.exhausted()) };
        }
        let left = self.room().checked_sub(bytes).ok_or_else(|| self.exhausted())?;
        // Callers do not count the allocator's own overhead, hence only a part.
        let credit = (left / 4).min(Budget::MOST_CREDIT);
        self.credit.set(credit);
        // Filling memory is work too. The credit stands for the small allocations to come.
        let steps = (bytes + credit / 16) / Budget::BYTES_PER_STEP;
        // A caller that can do without the memory drops the error, but must not lose an interrupt.
        self.work(steps).inspect_err(|error| self.defer(error.clone()))
    }

    /// The bytes that may still be allocated.
    pub fn room(&self) -> usize {
        let Limits { memory, headroom, .. } = self.limits;
        let free = memory.saturating_sub(self.used());
        if self.mode.get() == Mode::Grace {
            if free <= headroom + headroom / 2 {
                return free.saturating_sub(headroom / 2);
            }
            self.mode.set(Mode::Normal);
        }
        free.saturating_sub(headroom)
    }

    /// Whether even most of the headroom is spent.
    pub(crate) fn is_overdrawn(&self) -> bool {
        self.used() > self.limits.memory.saturating_sub(self.limits.headroom / 4)
    }

    pub(crate) fn used(&self) -> usize {
        self.meter.as_ref().map_or(0, |meter| meter.used())
    }

    /// Counts `steps` of work, about one for each element handled. It fails if the host has
    /// interrupted or the step limit is reached, so a long loop that calls it can be stopped.
    #[inline]
    pub fn work(&self, steps: usize) -> Result<()> {
        let before = self.debt.get();
        let after = before.saturating_add(steps);
        self.debt.set(after);
        // Looks up only when the count crosses a multiple of 1024.
        if (before ^ after) >> 10 == 0 && after < usize::MAX { Ok(()) } else { self.check_stop() }
    }

    /// Counts the work of comparing or hashing one key or name. Many elements may share a long one.
    #[cfg_attr(feature = "speed", inline)]
    pub(crate) fn work_on(&self, text: &[u8]) -> Result<()> {
        self.work(1 + text.len() / 64)
    }

    /// Fails if the host has interrupted or the step limit is reached. An operator that blocks
    /// calls this whenever it wakes.
    #[cold]
    pub fn check_stop(&self) -> Result<()> {
        if self.mode.get() == Mode::Forced {
            Ok(())
        } else if self.is_interrupted.take()
            || self.interrupt.as_ref().is_some_and(|interrupt| interrupt.take())
        {
            Err(Error::interrupted())
        } else if self.spent.get().saturating_add(self.debt.get() as u64) > self.limits.steps {
            Err(Error::new(ErrorKind::OutOfSteps, "The step limit is reached"))
        } else {
            Ok(())
        }
    }

    /// Drops the error of something that will be tried again or done without. An interrupt is
    /// kept for the next check.
    #[cold]
    pub(crate) fn defer(&self, error: Error) {
        self.is_interrupted.update(|was| was || error.kind() == ErrorKind::Interrupted);
    }

    /// [`Budget::defer`], for one who answers with `None`.
    #[cold]
    pub(crate) fn shrug<T>(&self, error: Error) -> Option<T> {
        self.defer(error);
        None
    }

    /// An empty vector with room for exactly `capacity` elements.
    #[cfg_attr(feature = "speed", inline(always))]
    pub fn vec<T>(&self, capacity: usize) -> Result<Vec<T>> {
        let bytes = capacity.saturating_mul(size_of::<T>());
        self.allocate(bytes)?;
        // The headroom covers this as it does an `Rc`, and `try_reserve` takes three times as long.
        if cfg!(feature = "speed") && bytes <= 256 {
            return Ok(Vec::with_capacity(capacity));
        }
        self.large_vec(capacity)
    }

    fn large_vec<T>(&self, capacity: usize) -> Result<Vec<T>> {
        let mut vec = Vec::new();
        while vec.try_reserve_exact(capacity).is_err() {
            self.make_room()?;
        }
        Ok(vec)
    }

    /// Makes room in `vec` for `extra` more elements.
    #[inline]
    pub fn reserve<T>(&self, vec: &mut Vec<T>, extra: usize) -> Result<()> {
        if vec.capacity() - vec.len() >= extra { Ok(()) } else { self.grow(vec, extra) }
    }

    /// `Vec::push` that asks first.
    #[inline]
    pub fn push<T>(&self, vec: &mut Vec<T>, item: T) -> Result<()> {
        self.reserve(vec, 1)?;
        vec.push(item);
        Ok(())
    }

    /// `Vec::extend_from_slice` that asks first.
    #[inline]
    pub fn extend(&self, vec: &mut Vec<u8>, bytes: &[u8]) -> Result<()> {
        self.reserve(vec, bytes.len())?;
        vec.extend_from_slice(bytes);
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn grow<T>(&self, vec: &mut Vec<T>, extra: usize) -> Result<()> {
        let extra = self.growth(vec.len(), extra, size_of::<T>())?;
        while vec.try_reserve_exact(extra).is_err() {
            self.make_room()?;
        }
        Ok(())
    }

    /// Answers a refusal by the allocator. If this succeeds, another try may too.
    #[cold]
    #[inline(never)]
    fn make_room(&self) -> Result<()> {
        if self.drop_expendable() { Ok(()) } else { Err(self.exhausted()) }
    }

    /// How many elements to add: as many again for a short vector, half as many for a long one, and
    /// fewer when memory is short.
    fn growth(&self, length: usize, needed: usize, size: usize) -> Result<usize> {
        let mut extra = needed.max(if length < 1024 { length } else { length / 2 }).max(4);
        if extra.saturating_mul(size) > self.credit.get()
            && extra.saturating_mul(size) > self.room() / 4
        {
            extra = needed.max(length / 8);
        }
        self.allocate(extra.saturating_mul(size))?;
        Ok(extra)
    }

    /// Runs `action` in [`Mode::Forced`].
    pub(crate) fn forced<T>(&self, action: impl FnOnce() -> T) -> T {
        let mode = self.force();
        let result = action();
        self.mode.set(mode);
        result
    }

    /// Enters [`Mode::Forced`], and gives the mode for [`Budget::relax`].
    pub(crate) fn force(&self) -> Mode {
        self.mode.replace(Mode::Forced)
    }

    pub(crate) fn relax(&self, mode: Mode) {
        self.mode.set(mode);
    }

    /// Keeps something until its memory is needed.
    pub(crate) fn keep_expendable(&self, kept: Rc<dyn Any>) -> Result<()> {
        let mut list = self.expendable.take();
        let outcome = self.push(&mut list, kept);
        self.expendable.set(list);
        outcome
    }

    /// Lets go of one thing that is expendable.
    pub(crate) fn release_expendable(&self, kept: &dyn Any) {
        let mut list = self.expendable.take();
        if let Some(index) = list.iter().position(|other| core::ptr::addr_eq(&**other, kept)) {
            list.swap_remove(index);
        }
        self.expendable.set(list);
    }

    /// Drops all that is expendable, and tells whether there was anything.
    #[cold]
    #[inline(never)]
    pub(crate) fn drop_expendable(&self) -> bool {
        !self.expendable.take().is_empty()
    }

    /// Books the VM's own `steps` and the operators' work, and gives their sum.
    pub(crate) fn settle(&self, steps: u64) -> u64 {
        let steps = steps.saturating_add(self.debt.take() as u64);
        self.spent.update(|spent| spent.saturating_add(steps));
        steps
    }

    pub(crate) fn steps_left(&self) -> u64 {
        self.limits.steps.saturating_sub(self.spent.get())
    }

    /// Starts the step count of a new program.
    pub(crate) fn restart(&self) {
        self.spent.set(0);
        self.is_interrupted.set(false);
        self.debt.set(0);
        self.credit.set(0);
        self.out_of_memory.reissued();
    }
}
