//! Operators, each declared once: name, signature, function, description and examples.
//!
//! The tables are `static` and every builder is `const`, so they stay in flash and an
//! interpreter starts without registering anything.

use crate::compile::Intrinsic;
use crate::signature::Signature;
use crate::{Args, Next, Result, Value, Vm};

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
/// are the outputs.
pub struct Op {
    pub(crate) name: &'static str,
    pub(crate) signature: Signature,
    pub(crate) body: Body,
    pub(crate) intrinsic: Intrinsic,
    pub(crate) is_sigil: bool,
    pub(crate) is_sealed: bool,
    #[cfg(feature = "docs")]
    help: Help,
}

pub(crate) type GeneralFn = fn(&mut Vm, Args<'_>) -> Result<Next>;
pub(crate) type PureFn = fn(&Vm, Args<'_>) -> Result<Value>;
pub(crate) type UpdateFn = fn(&mut Vm, &mut Value, Args<'_>) -> Result<()>;

#[derive(Clone, Copy)]
pub(crate) enum Body {
    General(GeneralFn),
    Pure(PureFn),
    Update(u8, UpdateFn),
    /// Evaluates the name that stands in place of the signature.
    Alias,
    /// Pushes the module of the library of this name.
    Library,
}

#[cfg(feature = "docs")]
struct Help {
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
    const fn with(name: &'static str, signature: Signature, body: Body) -> Op {
        Op {
            name,
            signature,
            body,
            intrinsic: Intrinsic::None,
            is_sigil: false,
            is_sealed: true,
            #[cfg(feature = "docs")]
            help: Help {
                doc: "",
                examples: [Example { code: "", stack: "" }; 3],
                example_count: 0,
            },
        }
    }

    /// An operator that may do anything. It pushes its own results.
    pub const fn new(name: &'static str, signature: &'static str, run: GeneralFn) -> Op {
        Op::with(name, Signature::parse(signature), Body::General(run))
    }

    /// An operator with one result and no side effect. A result that is a symbol is evaluated.
    ///
    /// The optimiser folds these into expressions, and may call one again after it has failed.
    pub const fn pure(name: &'static str, signature: &'static str, compute: PureFn) -> Op {
        Op::with(name, Signature::parse(signature), Body::Pure(compute))
    }

    /// An operator whose one result is its input number `target`, changed. The function gets that
    /// input apart (it is `null` among the arguments), and must leave it as it was if it fails.
    ///
    /// In return the VM lets go of a variable that the result is about to replace, so that
    /// `x list append #list` changes the list in place.
    pub const fn update(
        name: &'static str,
        signature: &'static str,
        target: u8,
        change: UpdateFn,
    ) -> Op {
        let signature = Signature::parse(signature);
        assert!(target < signature.count, "the target must be one of the inputs");
        Op::with(name, signature, Body::Update(target, change))
    }

    /// An operator that evaluates the name `target` in the current scope.
    pub const fn alias(name: &'static str, target: &'static str) -> Op {
        Op::with(name, Signature::unchecked(target), Body::Alias)
    }

    /// Makes this a sigil: the text after it is pushed as a string before it runs.
    pub const fn sigil(mut self) -> Op {
        self.is_sigil = true;
        self
    }

    /// Lets programs redefine this name at the top level.
    pub const fn unsealed(mut self) -> Op {
        self.is_sealed = false;
        self
    }

    /// Tells the optimiser what this operator does.
    pub(crate) const fn intrinsic(mut self, intrinsic: Intrinsic) -> Op {
        self.intrinsic = intrinsic;
        self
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
        self.is_sigil
    }

    /// The name that this evaluates, if it is an alias.
    pub fn alias_of(&self) -> Option<&'static str> {
        matches!(self.body, Body::Alias).then_some(self.signature.text)
    }

    /// The signature, in the type names that programs know. Empty for an alias.
    pub fn signature(&self) -> alloc::string::String {
        match self.body {
            Body::Alias => Default::default(),
            _ => self.signature.shown(),
        }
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
        let symbol = Op::with(name, Signature::parse("-> dict:module"), Body::Library);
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
