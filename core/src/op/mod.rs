//! Operators, each declared once: name, signature, function, description and examples.
//!
//! The tables are `static` and every builder is `const`, so they stay in flash and an
//! interpreter starts without registering anything.

mod args;
mod body;
mod intrinsic;
mod signature;

pub use args::Args;
pub(crate) use args::declared;
pub(crate) use body::Body;
use body::{GeneralFn, PureFn, UpdateFn};
pub(crate) use intrinsic::{Combinator, Intrinsic, Primitive};
use signature::Signature;
pub(crate) use signature::{LONG_TEXT, MOST_INPUTS};

/// A built-in operator.
///
/// Its signature is written `"quot int -> a"`, top of the stack last. The VM pops and checks the
/// inputs before the function runs, and hands them over as [`Args`]. There may be four, each one of
///
/// | word | accepts |
/// | --- | --- |
/// | `a` | anything |
/// | `bool`, `int`, `float`, `num`, `string`, `quot`, `dict`, `dict:TYPE` | what `expect` does |
/// | `'sym` | a string, a symbol or a quoted symbol |
/// | `pairs`, `pairs:TYPE` | as `dict`, or a pair list; shown as `dict` |
/// | `scope` | a dictionary or any quotation; shown as `dict` |
///
/// Inputs that come before a `...` are only documentation: the function pops those itself. So
/// are the outputs. The `...` itself is shown only if it comes first, for any number of items.
pub struct Op {
    pub(crate) name: &'static str,
    packed: Packed,
    extra: Extra,
    #[cfg(feature = "docs")]
    pub(crate) help: Help,
}

// There are some 300 of these in a board's flash, so each word counts.
#[cfg(not(feature = "docs"))]
const _: () = assert!(size_of::<Op>() <= 6 * size_of::<usize>());

/// A [`Body`], with the [`Marks`] in the three bytes that would be padding.
#[repr(u8)]
enum Packed {
    General(Marks, GeneralFn),
    Pure(Marks, PureFn),
    Update(Marks, UpdateFn),
    Alias(Marks),
    Library(Marks),
}

#[derive(Clone, Copy)]
struct Marks {
    /// [`Signature::types`], little-endian.
    types: [u8; 2],
    /// From the lowest: three bits for the number of inputs, three flags, and two bits for the
    /// target of an update.
    bits: u8,
}

impl Marks {
    const BLANK: Marks = Marks { types: [0; 2], bits: 0 };
    const COUNT: u8 = 0b111;
    const SIGIL: u8 = 1 << 3;
    const UNSEALED: u8 = 1 << 4;
    const SKIMS: u8 = 1 << 5;
    const TARGET_SHIFT: u8 = 6;
}

/// Two things that share a place, since no operator needs both.
enum Extra {
    Intrinsic(Intrinsic),
    /// The target of an alias, or [`Signature::text`].
    Text(&'static str),
}

#[cfg(feature = "docs")]
pub(crate) struct Help {
    pub signature: &'static str,
    doc: &'static str,
    examples: [Example; 3],
    example_count: usize,
}

/// A program that shows an operator, and the stack that it leaves.
#[cfg(feature = "docs")]
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Example {
    /// The program.
    pub code: &'static str,
    /// The final stack, as `get-stack puts!` prints it.
    pub stack: &'static str,
}

impl Op {
    /// `packed` comes with blank marks, which `signature` fills in.
    const fn with(name: &'static str, signature: &'static str, packed: Packed) -> Op {
        let Signature { types, count, text } = Signature::parse(signature);
        let mut op = Op {
            name,
            packed,
            extra: match text {
                Some(text) => Extra::Text(text),
                None => Extra::Intrinsic(Intrinsic::None),
            },
            #[cfg(feature = "docs")]
            help: Help {
                signature,
                doc: "",
                examples: [Example { code: "", stack: "" }; 3],
                example_count: 0,
            },
        };
        *op.marks_mut() = Marks { types: types.to_le_bytes(), bits: count };
        op
    }

    #[inline(always)]
    const fn marks(&self) -> &Marks {
        use Packed::*;
        let (General(marks, _) | Pure(marks, _) | Update(marks, _) | Alias(marks) | Library(marks)) =
            &self.packed;
        marks
    }

    const fn marks_mut(&mut self) -> &mut Marks {
        use Packed::*;
        let (General(marks, _) | Pure(marks, _) | Update(marks, _) | Alias(marks) | Library(marks)) =
            &mut self.packed;
        marks
    }

    /// An operator that may do anything. It pushes its own results.
    pub const fn new(name: &'static str, signature: &'static str, run: GeneralFn) -> Op {
        Op::with(name, signature, Packed::General(Marks::BLANK, run))
    }

    /// An operator with one result and no side effect. A result that is a symbol is evaluated.
    ///
    /// The optimiser folds these into expressions, and may call one again after it has failed.
    pub const fn pure(name: &'static str, signature: &'static str, compute: PureFn) -> Op {
        Op::with(name, signature, Packed::Pure(Marks::BLANK, compute))
    }

    /// An operator whose one result is its input number `target`, changed. The function gets that
    /// input apart (it is `null` among the arguments), and must leave it as it was if it fails.
    ///
    /// In return the VM lets go of a variable that the result is about to replace, so that the
    /// input most often has no other holder, and is changed without a copy.
    pub const fn update(
        name: &'static str,
        signature: &'static str,
        target: u8,
        change: UpdateFn,
    ) -> Op {
        let mut op = Op::with(name, signature, Packed::Update(Marks::BLANK, change));
        assert!((target as usize) < op.input_count(), "the target must be one of the inputs");
        op.marks_mut().bits |= target << Marks::TARGET_SHIFT;
        op
    }

    /// An operator that evaluates the name `target` in the current scope.
    pub const fn alias(name: &'static str, target: &'static str) -> Op {
        Op { extra: Extra::Text(target), ..Op::with(name, "->", Packed::Alias(Marks::BLANK)) }
    }

    /// Makes this a sigil: the text after it is pushed as a string before it runs.
    pub const fn sigil(mut self) -> Op {
        self.marks_mut().bits |= Marks::SIGIL;
        self
    }

    /// Lets programs redefine this name at the top level.
    pub const fn unsealed(mut self) -> Op {
        self.marks_mut().bits |= Marks::UNSEALED;
        self
    }

    /// Says that this does not go through all of a string that it is given. Otherwise the VM counts
    /// steps for the string's length.
    pub(crate) const fn skims(mut self) -> Op {
        self.marks_mut().bits |= Marks::SKIMS;
        self
    }

    /// Tells the optimiser what this operator does.
    pub(crate) const fn intrinsic(mut self, intrinsic: Intrinsic) -> Op {
        assert!(
            matches!(self.extra, Extra::Intrinsic(_)),
            "an alias or `dict:TYPE` is no intrinsic"
        );
        self.extra = Extra::Intrinsic(intrinsic);
        self
    }

    /// Tells the compiler which instruction does what this operator does.
    pub(crate) const fn primitive(self, primitive: Primitive) -> Op {
        self.intrinsic(Intrinsic::Primitive(primitive))
    }

    /// Sets the description. Without the `docs` feature the text is discarded.
    #[cfg_attr(not(feature = "docs"), expect(unused_mut, unused_variables))]
    pub const fn doc(mut self, text: &'static str) -> Op {
        #[cfg(feature = "docs")]
        {
            self.help.doc = text;
        }
        self
    }

    /// Adds one of at most three examples: a program, and the stack that it leaves.
    #[cfg_attr(not(feature = "docs"), expect(unused_mut, unused_variables))]
    pub const fn example(mut self, code: &'static str, stack: &'static str) -> Op {
        #[cfg(feature = "docs")]
        {
            self.help.examples[self.help.example_count] = Example { code, stack };
            self.help.example_count += 1;
        }
        self
    }

    /// The name that programs use.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Whether this is a sigil rather than a symbol.
    pub fn is_sigil(&self) -> bool {
        self.marks().bits & Marks::SIGIL != 0
    }

    /// The name that this evaluates, if it is an alias.
    pub fn alias_of(&self) -> Option<&'static str> {
        matches!(self.packed, Packed::Alias(_)).then_some(self.text())
    }

    pub(crate) fn reads_whole_strings(&self) -> bool {
        self.marks().bits & Marks::SKIMS == 0
    }

    pub(crate) fn is_sealed(&self) -> bool {
        self.marks().bits & Marks::UNSEALED == 0
    }

    #[inline(always)]
    pub(crate) fn body(&self) -> Body {
        match self.packed {
            Packed::General(_, run) => Body::General(run),
            Packed::Pure(_, compute) => Body::Pure(compute),
            Packed::Update(marks, change) => {
                Body::Update(marks.bits >> Marks::TARGET_SHIFT, change)
            }
            Packed::Alias(_) => Body::Alias,
            Packed::Library(_) => Body::Library,
        }
    }

    /// What the optimiser has been told by [`Op::intrinsic`].
    pub(crate) fn role(&self) -> Intrinsic {
        if let Extra::Intrinsic(intrinsic) = self.extra { intrinsic } else { Intrinsic::None }
    }

    /// The target of an alias, or the checked inputs of an operator that takes a `dict:TYPE`.
    pub(crate) fn text(&self) -> &'static str {
        if let Extra::Text(text) = self.extra { text } else { "" }
    }

    /// How many inputs the VM pops and checks.
    #[inline(always)]
    pub(crate) const fn input_count(&self) -> usize {
        (self.marks().bits & Marks::COUNT) as usize
    }

    #[inline(always)]
    pub(crate) fn input_type(&self, index: usize) -> u8 {
        (u16::from_le_bytes(self.marks().types) >> (4 * (index % MOST_INPUTS))) as u8 & 15
    }

    /// The description.
    #[cfg(feature = "docs")]
    pub fn description(&self) -> &'static str {
        self.help.doc
    }

    /// The examples.
    #[cfg(feature = "docs")]
    pub fn examples(&self) -> &[Example] {
        &self.help.examples[..self.help.example_count]
    }
}

/// A table of operators that belong to a module.
///
/// Tables with the same name add up to one module, and of two operators with one name the later
/// wins. The operators of the name `lang` live in the root scope and form no module.
pub struct Library {
    /// The symbol that pushes the module.
    pub(crate) symbol: Op,
    pub(crate) ops: &'static [Op],
}

impl Library {
    /// A table for the module `name`.
    pub const fn new(name: &'static str, ops: &'static [Op]) -> Library {
        let symbol = Op::with(name, "-> dict:module", Packed::Library(Marks::BLANK));
        Library { symbol: symbol.unsealed(), ops }
    }

    /// Sets the module's description, which one of its tables should have.
    pub const fn doc(mut self, text: &'static str) -> Library {
        self.symbol = self.symbol.doc(text);
        self
    }

    /// The module's name.
    pub fn name(&self) -> &'static str {
        self.symbol.name
    }

    /// The module's description, or `""` if another of its tables has it.
    #[cfg(feature = "docs")]
    pub fn description(&self) -> &'static str {
        self.symbol.description()
    }

    /// The operators.
    pub fn ops(&self) -> &'static [Op] {
        self.ops
    }

    pub(crate) fn is_lang(&self) -> bool {
        self.name() == "lang"
    }
}
