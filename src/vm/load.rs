//! Reads a program's text, and resolves its names and labels.

use chumsky::Parser;
use rustc_hash::FxHashMap;

use super::instruction::{
    Frame, Instruction, NO_POSITION, Opcode, Operand, OperandKind, find_opcode, specified_opcodes,
};
use super::operand::{self, ParsedOperand};
use super::program::Program;
use super::tolerated::{Tolerated, ToleratedUses};
use super::value::Value;
use super::words::{HEADER, Line, lines};
use crate::diagnostics::{
    Code, Diagnostic, Diagnostics, Speller, count_of, quoted, unexpected_character,
};
use crate::source::Span;

pub(crate) const SYNTAX_STATUS: u8 = 51;
const LABEL_STATUS: u8 = 52;

struct Loader<'a> {
    text: &'a [u8],
    program: Program,
    /// The fixed slot of each global variable.
    globals: FxHashMap<&'a [u8], u32>,
    locals: FxHashMap<&'a [u8], u32>,
    /// The position of each instruction that has a label operand, and the span of the label.
    label_operands: Vec<(usize, Span)>,
    tolerated: ToleratedUses,
    speller: Speller,
}

pub(crate) fn load(text: &[u8], diagnostics: &mut Diagnostics) -> Option<Program> {
    let program = Program {
        instructions: Vec::new(),
        spans: Vec::new(),
        fixed_slots: Vec::new(),
        global_names: Vec::new(),
        local_names: Vec::new(),
    };
    let mut loader = Loader {
        text,
        program,
        globals: FxHashMap::default(),
        locals: FxHashMap::default(),
        label_operands: Vec::new(),
        tolerated: ToleratedUses::default(),
        speller: Speller::default(),
    };
    let operand = operand::operand();
    let mut has_started = false;
    for Line { words: spans, .. } in lines(text) {
        // A line without words is empty or a comment. The first other line must be the header.
        let Some(first) = spans.first() else { continue };
        if !std::mem::replace(&mut has_started, true) {
            if spans.len() == 1 && first.of(text).eq_ignore_ascii_case(HEADER) {
                continue;
            }
            diagnostics.error(|| missing_header(*first));
        } else if let Err(diagnostic) =
            loader.instruction(&spans, |word| operand.parse(word).into_output())
        {
            diagnostics.error(|| diagnostic.with_status(SYNTAX_STATUS));
        }
    }
    if !has_started {
        diagnostics.error(|| missing_header(Span::default()));
    }
    loader.resolve_labels(diagnostics);
    loader.tolerated.report(text, diagnostics);
    (!diagnostics.has_errors()).then_some(loader.program)
}

/// Returns whether the first word outside comments is the header.
pub(crate) fn has_header(text: &[u8]) -> bool {
    let mut lines = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_start);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with(b"#")).unwrap_or_default();
    let word = first.split(|byte| byte.is_ascii_whitespace() || *byte == b'#').next();
    word.is_some_and(|word| word.eq_ignore_ascii_case(HEADER))
}

/// Returns the first frame prefix, such as `GF@`, which identifies IFJcode20 that has no header.
pub(crate) fn detect_language(text: &[u8]) -> Option<Span> {
    let start = text.windows(3).position(|prefix| matches!(prefix, b"GF@" | b"LF@" | b"TF@"))?;
    Some(Span::from(start..start + 3))
}

fn malformed(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::MalformedInstruction, message).with_status(SYNTAX_STATUS)
}

fn missing_header(span: Span) -> Diagnostic {
    malformed("a program must start with its header")
        .label(span, "the header should be here")
        .help("write `.IFJcode20` on a line of its own at the start of the program")
}

impl<'a> Loader<'a> {
    fn instruction(
        &mut self,
        words: &[Span],
        parse: impl Fn(&'a [u8]) -> Option<ParsedOperand<'a>>,
    ) -> Result<(), Diagnostic> {
        let name = words[0].of(self.text);
        let whole = words[0].to(words[words.len() - 1]);
        let Some((name, opcode)) = find_opcode(name) else {
            let suggestion = self.speller.closest(words[0].word(self.text), specified_opcodes());
            let diagnostic = malformed(format!("there is no instruction {}", quoted(name)))
                .label(words[0], "unknown opcode");
            return Err(self.or_non_ascii_error(
                diagnostic
                    .help("start the line with an opcode, or a comment with `#`")
                    .suggest_spelling(suggestion),
                words[0],
            ));
        };
        let kinds = opcode.operands();
        if kinds.len() != words.len() - 1 {
            let form: String = kinds.iter().map(|&kind| format!(" <{}>", describe(kind))).collect();
            let diagnostic =
                malformed(format!("`{name}` takes {}", count_of(kinds.len(), "operand")))
                    .label(whole, format!("this has {}", words.len() - 1));
            let diagnostic = diagnostic
                .help(format!("write `{name}{form}`; in a string, write a space as `\\032`"));
            return Err(words
                .iter()
                .fold(diagnostic, |diagnostic, &word| self.or_non_ascii_error(diagnostic, word)));
        }
        // Constants get slots like global variables, so the machine reads all operands in one way.
        let mut operands = [Operand { frame: Frame::Global, index: NO_POSITION }; 3];
        for ((operand, &kind), &word) in operands.iter_mut().zip(kinds).zip(&words[1..]) {
            let parsed = parse(word.of(self.text));
            if let (OperandKind::Symbol, Some(ParsedOperand::Constant(_, Some(form)))) =
                (kind, &parsed)
            {
                self.tolerated.add(*form, word);
            }
            *operand = self.operand(kind, parsed).ok_or_else(|| {
                self.or_non_ascii_error(bad_operand(kind, word, word.of(self.text)), word)
            })?;
        }
        if !opcode.is_specified() {
            self.tolerated.add(Tolerated::UnspecifiedInstruction, words[0]);
        }
        // A label may be defined further down, so its uses are resolved at the end.
        if kinds.first() == Some(&OperandKind::Label) {
            self.label_operands.push((self.program.instructions.len(), words[1]));
        }
        self.program.instructions.push(Instruction { opcode, operands });
        self.program.spans.push(whole);
        Ok(())
    }

    /// Returns an error about the first non-ASCII character in `word`, which is the likelier cause
    /// of `diagnostic`. Returns `diagnostic` itself if there is none, or if the word is a string.
    fn or_non_ascii_error(&self, diagnostic: Diagnostic, word: Span) -> Diagnostic {
        let lexeme = word.of(self.text);
        let is_string =
            lexeme.get(..7).is_some_and(|prefix| prefix.eq_ignore_ascii_case(b"string@"));
        let non_ascii = lexeme.iter().position(|byte| !byte.is_ascii()).filter(|_| !is_string);
        non_ascii
            .map_or(diagnostic, |index| unexpected_character(self.text, word.start + index as u32))
    }

    fn operand(&mut self, kind: OperandKind, parsed: Option<ParsedOperand<'a>>) -> Option<Operand> {
        let global = |index| Operand { frame: Frame::Global, index };
        let program = &mut self.program;
        let mut new_slot = |value, name: Option<&[u8]>| {
            program.fixed_slots.push(value);
            program.global_names.push(name.map(|name| String::from_utf8_lossy(name).into()));
            program.fixed_slots.len() as u32 - 1
        };
        Some(match (kind, parsed?) {
            (
                OperandKind::Variable | OperandKind::Symbol,
                ParsedOperand::Variable(Frame::Global, name),
            ) => global(
                *self.globals.entry(name).or_insert_with(|| new_slot(Value::Undefined, Some(name))),
            ),
            (OperandKind::Variable | OperandKind::Symbol, ParsedOperand::Variable(frame, name)) => {
                let index = *self.locals.entry(name).or_insert_with(|| {
                    program.local_names.push(String::from_utf8_lossy(name).into());
                    program.local_names.len() as u32 - 1
                });
                Operand { frame, index }
            }
            (OperandKind::Symbol, ParsedOperand::Constant(value, _)) => {
                global(new_slot(value, None))
            }
            (OperandKind::Label, ParsedOperand::Name(_)) => global(NO_POSITION),
            (OperandKind::Type, ParsedOperand::Name(name)) => {
                // A type operand is stored as a value of that type.
                let examples = [
                    Value::Int(0),
                    Value::Float(0.0),
                    Value::text([]),
                    Value::Bool(false),
                    Value::Nil,
                ];
                global(new_slot(
                    examples.into_iter().find(|example| {
                        example.type_name().as_bytes().eq_ignore_ascii_case(name)
                    })?,
                    None,
                ))
            }
            _ => return None,
        })
    }

    fn resolve_labels(&mut self, diagnostics: &mut Diagnostics) {
        // First find where each label is.
        let mut labels = FxHashMap::default();
        let instructions = &mut self.program.instructions;
        for &(position, name) in self
            .label_operands
            .iter()
            .filter(|(position, _)| instructions[*position].opcode == Opcode::Label)
        {
            let (_, first) = *labels.entry(name.of(self.text)).or_insert((position as u32, name));
            if first != name {
                diagnostics.error(|| {
                    Diagnostic::new(
                        Code::BadLabelOrDefinition,
                        format!("the label {} is defined twice", quoted(name.of(self.text))),
                    )
                    .label(name, "defined again here")
                    .label(first, "first defined here")
                    .help("rename one: all labels share one namespace")
                    .with_status(LABEL_STATUS)
                });
            }
        }
        // As in the course's interpreter, an undefined label is an error only if the jump is taken.
        for &(position, name) in &self.label_operands {
            instructions[position].operands[0].index =
                labels.get(name.of(self.text)).map_or(NO_POSITION, |&(target, _)| target);
        }
    }
}

fn describe(kind: OperandKind) -> &'static str {
    match kind {
        OperandKind::Variable => "variable",
        OperandKind::Symbol => "variable or constant",
        OperandKind::Label => "label",
        OperandKind::Type => "type",
    }
}

fn bad_operand(kind: OperandKind, span: Span, lexeme: &[u8]) -> Diagnostic {
    let prefix = lexeme.split(|&byte| byte == b'@').next().unwrap_or_default().to_ascii_lowercase();
    let help = match (kind, &prefix[..]) {
        (OperandKind::Symbol, b"int") => {
            "write a decimal number that fits in 64 bits, as in `int@-7`"
        }
        (OperandKind::Symbol, b"float") => {
            "write it in hexadecimal with a signed exponent, as in `float@0x1.8p+1`"
        }
        (OperandKind::Symbol, b"string") => {
            r"write each special byte as `\` and three decimal digits up to 255, as in `\092`"
        }
        (OperandKind::Symbol, b"bool") => "write `bool@true` or `bool@false`",
        (OperandKind::Symbol, _) => {
            "write a variable such as `GF@x`, or a constant such as `int@1` or `nil@nil`"
        }
        (OperandKind::Variable, _) => "write `GF@`, `LF@` or `TF@`, and then a name",
        (OperandKind::Label, _) => {
            "write letters, digits and `_-$&%*!?`, not starting with a digit"
        }
        (OperandKind::Type, _) => "write `int`, `float`, `string` or `bool`",
    };
    malformed(format!("{} is not a {}", quoted(lexeme), describe(kind)))
        .label(span, format!("a {} should be here", describe(kind)))
        .help(help)
}
