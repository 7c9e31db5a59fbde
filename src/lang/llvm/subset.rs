//! Recognises LLVM IR that is outside the subset which advcalc reads.
//!
//! Where the parser fails, LLVM's whole grammar might continue. Such text must not be called
//! invalid. The parser has accepted everything before the failure, so only the constructs that can
//! follow text of the subset need to be known here, and only by their first tokens.

use super::lexer::Token;
use crate::diagnostics::{Code, Diagnostic};
use crate::lang::syntax::expectation::{Construct, Expectation};
use crate::lang::syntax::tokens::Tokens;
use crate::source::Span;

/// The exit status for text outside the subset. It is `EX_UNAVAILABLE` in `sysexits.h`.
const OUTSIDE_SUBSET_STATUS: u8 = 69;

// The words below are the other keywords of LLVM 14 and LLVM 19.
const TYPES: &str = "half bfloat float double fp128 x86_fp80 ppc_fp128 x86_mmx x86_amx token \
    metadata target";
const CONSTANTS: &str = "undef poison null none zeroinitializer blockaddress dso_local_equivalent \
    no_cfi ptrauth splat asm";
const INSTRUCTIONS: &str = "getelementptr bitcast ptrtoint inttoptr addrspacecast switch \
    indirectbr invoke callbr resume landingpad cleanupret cleanuppad catchswitch catchret catchpad \
    musttail notail va_arg fence cmpxchg atomicrmw extractvalue insertvalue extractelement \
    insertelement shufflevector fneg fadd fsub fmul fdiv frem fcmp fptrunc fpext fptoui fptosi \
    uitofp sitofp uselistorder";
/// Linkages, calling conventions, attributes, flags and directives.
const MODIFIERS: &str = "type module uselistorder uselistorder_bb deplibs global alias ifunc \
    extern_weak available_externally linkonce linkonce_odr weak weak_odr appending common \
    dso_preemptable default hidden protected dllimport dllexport thread_local addrspace \
    externally_initialized section partition comdat code_model gc prefix prologue personality \
    volatile atomic inrange nusw disjoint nneg nnan ninf nsz arcp contract reassoc afn fast \
    ptx_kernel ptx_device spir_kernel spir_func aarch64_vector_pcs aarch64_sve_vector_pcs \
    alignstack allocalign allockind allocptr allocsize alwaysinline argmemonly builtin byref byval \
    cold convergent coro_only_destroy_when_complete dead_on_unwind dereferenceable \
    dereferenceable_or_null disable_sanitizer_instrumentation elementtype fn_ret_thunk_extern hot \
    hybrid_patchable immarg inaccessiblemem_or_argmemonly inaccessiblememonly inalloca initializes \
    inlinehint inreg jumptable memory minsize naked nest nobuiltin nocf_check noduplicate \
    nofpclass noimplicitfloat nomerge nonlazybind noprofile noredzone noreturn \
    null_pointer_is_valid optdebug optforfuzzing optsize preallocated presplitcoroutine range \
    returned returns_twice safestack shadowcallstack skipprofile speculative_load_hardening sret \
    ssp sspreq sspstrong strictfp swiftasync swifterror swiftself vscale_range writable \
    writeonly";
const MODIFIER_PREFIXES: [&str; 5] =
    ["amdgpu_", "aarch64_sme_", "sanitize_", "nosanitize_", "no_sanitize_"];

/// Returns the diagnostic for a construct that may be valid, but that advcalc does not read. If the
/// construct is probably a mistake, `advice` says so.
pub(super) fn outside_subset(what: &str, span: Span, advice: Option<&str>) -> Diagnostic {
    let label = "this is outside the part of LLVM IR that calculator compilers write";
    Diagnostic::new(Code::OutsideSubset, format!("advcalc does not read {what}"))
        .label(span, advice.unwrap_or(label))
        .help("the file may be valid, and LLVM's own `lli` can run it if so")
        .with_status(OUTSIDE_SUBSET_STATUS)
}

fn is_among(words: &str, word: &[u8]) -> bool {
    words.split(' ').any(|each| each.as_bytes() == word)
}

fn is_modifier(word: &[u8]) -> bool {
    // A calling convention either ends in `cc`, or is `cc` and a number.
    is_among(MODIFIERS, word)
        || word.ends_with(b"cc")
        || word.strip_prefix(b"cc").is_some_and(|rest| rest.iter().all(u8::is_ascii_digit))
        || MODIFIER_PREFIXES.iter().any(|prefix| word.starts_with(prefix.as_bytes()))
}

pub(super) struct Subset<'a> {
    tokens: &'a Tokens<'a, Token>,
    /// Whether the text defines a type name, which looks like the name of a local value.
    has_named_types: bool,
}

impl<'a> Subset<'a> {
    pub fn new(tokens: &'a Tokens<'a, Token>) -> Self {
        let has_named_types = (0..tokens.kinds.len()).any(|index| tokens.word(index) == b"type");
        Self { tokens, has_named_types }
    }

    /// Returns a diagnostic if LLVM's whole grammar might continue where the parser failed.
    pub fn explain(&self, failure: &Expectation) -> Option<Diagnostic> {
        let tokens = self.tokens;
        let mut index = failure.index;
        // Metadata is attached to an instruction after a comma.
        if tokens.kinds[index..].starts_with(&[Token::Comma, Token::Annotation]) {
            index += 1;
        }
        if self.numbers_a_type_parameter(index, failure) {
            let advice = "a function type needs only the types of its parameters";
            let what = "numbered parameters in a function type";
            return Some(outside_subset(what, tokens.span(index), Some(advice)));
        }
        let word = tokens.quoted(index);
        let what = if tokens.word(index).starts_with(b"!") {
            "metadata".into()
        } else if matches!(tokens.word(index), [b'u' | b's', b'0', b'x', ..]) {
            "hexadecimal integers".into()
        } else if failure.wants_construct(Construct::Type) && self.starts_other_type(index) {
            match tokens.kinds[index] {
                Token::Word => format!("the type {word}"),
                _ => "structure and vector types".into(),
            }
        } else if failure.wants_construct(Construct::Expression) && self.starts_constant(index) {
            format!("the constant {word}")
        } else if failure.wants_construct(Construct::Statement)
            && is_among(INSTRUCTIONS, tokens.word(index))
        {
            format!("the instruction {word}")
        } else if tokens.kind(index)? == Token::DefinedLocal && tokens.word(index + 2) == b"type" {
            "named types".into()
        } else if self.may_be_modifier(index, failure) {
            format!("{word} in this position")
        } else {
            return None;
        };
        Some(outside_subset(&what, tokens.span(index), None))
    }

    /// LLVM parses the parameters of a function type like those of a definition. It then rejects
    /// names, but not numbers, so `i32 (i8* %0)` is a valid type.
    fn numbers_a_type_parameter(&self, index: usize, failure: &Expectation) -> bool {
        let is_in_function_type = failure.wants(Token::Star)
            && failure.wants(Token::Close)
            && !failure.wants(Token::ParameterAttribute);
        is_in_function_type && matches!(self.tokens.word(index), [b'%', b'0'..=b'9', ..] | b"%\"\"")
    }

    fn starts_other_type(&self, index: usize) -> bool {
        let tokens = self.tokens;
        let starts_simple_type = |index| match tokens.kind(index) {
            Some(Token::Local) => self.has_named_types,
            Some(Token::Target) => tokens.kind(index + 1) == Some(Token::Open),
            kind => kind == Some(Token::OpenAngle) || is_among(TYPES, tokens.word(index)),
        };
        // A `{` may also be the start of a body, after a header that lacks its `)`.
        let starts_field = |kind: Token| {
            kind.starts_type() || matches!(kind, Token::OpenBrace | Token::CloseBrace)
        };
        starts_simple_type(index)
            || tokens.kind(index) == Some(Token::OpenBrace)
                && (tokens.kind(index + 1).is_some_and(starts_field)
                    || starts_simple_type(index + 1))
    }

    fn starts_constant(&self, index: usize) -> bool {
        let tokens = self.tokens;
        let word = tokens.word(index);
        let is_opcode = tokens.kind(index).is_some_and(Token::is_opcode);
        // A constant expression is an opcode with its operands in parentheses.
        let after_flags = || {
            let mut rest = tokens.kinds[index + 1..].iter();
            rest.find(|kind| !matches!(kind, Token::Flag | Token::Predicate | Token::Word))
        };
        is_among(CONSTANTS, word)
            || (is_opcode || is_among(INSTRUCTIONS, word)) && after_flags() == Some(&Token::Open)
            || word == b"[" && tokens.word(index - 1) == b"]"
    }

    /// Returns whether the token may be an attribute, a flag or a directive. LLVM allows them in so
    /// many positions that most are given the benefit of the doubt anywhere.
    fn may_be_modifier(&self, index: usize, failure: &Expectation) -> bool {
        let tokens = self.tokens;
        let Some(kind) = tokens.kind(index) else { return false };
        let previous = index.checked_sub(1).and_then(|previous| tokens.kind(previous));
        let wants_attribute =
            failure.wants(Token::ParameterAttribute) || failure.wants(Token::FunctionAttribute);
        // A global constant may end with attributes, after its value or its alignment.
        let follows_constant =
            failure.wants(Token::Comma) && failure.wants_construct(Construct::Declaration);
        match kind {
            Token::Annotation => true,
            Token::Word => is_modifier(tokens.word(index)),
            Token::ParameterAttribute | Token::Align => wants_attribute,
            Token::FunctionAttribute | Token::String | Token::GroupNumber => {
                wants_attribute || follows_constant
            }
            Token::External => failure.wants(Token::Constant),
            Token::Flag | Token::Inbounds => {
                matches!(previous, Some(Token::Getelementptr | Token::Inbounds | Token::Cast))
            }
            Token::Open => previous == Some(Token::FunctionAttribute),
            // An operand bundle follows a call.
            Token::OpenSquare => wants_attribute && tokens.kind(index + 1) == Some(Token::String),
            _ => false,
        }
    }
}
