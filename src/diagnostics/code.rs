//! The diagnostic codes, which stay the same in later releases. `docs/diagnostics.md` explains each
//! code, and `advcalc explain` prints the explanation from that file.

macro_rules! codes {
    ($($variant:ident = $name:literal,)*) => {
        /// A kind of diagnostic. The code starts with `E` for a compile-time error, `W` for a
        /// warning, `R` for a run-time error and `V` for an error of the IFJcode20 interpreter.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Code {
            $($variant,)*
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)*
                }
            }
        }
    };
}

codes! {
    BinaryFile = "E0001",
    UnexpectedCharacter = "E0002",
    TypographicCharacter = "E0003",
    MalformedNumber = "E0004",
    LiteralOutOfRange = "E0005",
    UnclosedString = "E0006",
    MalformedString = "E0007",
    UnclosedComment = "E0008",
    InvalidName = "E0009",
    ForeignOperator = "E0010",
    OtherLanguage = "E0011",
    NeedsExtension = "E0012",
    OutsideSubset = "E0013",
    UnexpectedToken = "E0101",
    MissingOperand = "E0102",
    MissingOperator = "E0103",
    UnclosedBracket = "E0104",
    StrayBracket = "E0105",
    UnarySign = "E0106",
    InvalidTarget = "E0107",
    TooDeep = "E0108",
    ForeignSyntax = "E0109",
    LineEnd = "E0110",
    MisplacedStatement = "E0111",
    FormulaTooLong = "E0112",
    UndefinedName = "E0201",
    UnknownFunction = "E0202",
    FunctionAsVariable = "E0203",
    Redefinition = "E0204",
    NotAFunction = "E0205",
    BlankName = "E0206",
    EntryPoint = "E0207",
    ConflictingDeclaration = "E0208",
    MissingSymbol = "E0209",
    InvalidDeclaration = "E0210",
    LibraryName = "E0211",
    ValueNumber = "E0212",
    UseBeforeDefinition = "E0213",
    TypeMismatch = "E0301",
    InvalidOperand = "E0302",
    ArgumentCount = "E0303",
    ValueCount = "E0304",
    MissingReturn = "E0305",
    ShapeMismatch = "E0306",
    InvalidShape = "E0307",
    UnknownResultType = "E0308",
    ZeroDivisor = "E0309",
    BitRange = "E0310",
    UnmetCondition = "E0311",
    PointerAsValue = "E0312",
    InvalidControlFlow = "E0313",
    Overflow = "W0001",
    LiteralWraps = "W0002",
    ShiftCount = "W0003",
    ToleratedForm = "W0004",
    CommentLikeRemainder = "W0005",
    UnassignedIsZero = "W0006",
    LargeTensor = "W0007",
    RiskyName = "W0008",
    PathWithoutResult = "W0009",
    AssignmentAsCondition = "W0010",
    CoordinateOutOfRange = "W0011",
    UnusedShadow = "W0012",
    EmptyBody = "W0013",
    DanglingAddress = "W0014",
    UnusedVariable = "W0015",
    OtherMeaning = "W0016",
    LlvmVersion = "W0017",
    LiteralTruncated = "W0018",
    ByteOrderMark = "W0019",
    MisleadingNotation = "W0020",
    MisleadingComment = "W0021",
    IgnoredRow = "W0022",
    SkippedRows = "W0023",
    DividedByZero = "R0001",
    EndWithoutReturn = "R0002",
    StackOverflow = "R0003",
    BadCoordinate = "R0004",
    NegativeCount = "R0005",
    BadPointer = "R0006",
    OutOfMemory = "R0007",
    BadRow = "R0008",
    UndefinedValue = "R0009",
    UndefinedBehaviour = "R0010",
    MalformedInstruction = "V0051",
    BadLabelOrDefinition = "V0052",
    OperandType = "V0053",
    NoSuchVariable = "V0054",
    NoSuchFrame = "V0055",
    MissingValue = "V0056",
    OperandValue = "V0057",
    StringOperation = "V0058",
    MachineLimit = "V0060",
}

impl Code {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.name().eq_ignore_ascii_case(name))
    }

    /// Returns this code's section of the manual, including its heading.
    pub fn explanation(self) -> Option<&'static str> {
        const MANUAL: &str = include_str!("../../docs/diagnostics.md");
        let section = &MANUAL[MANUAL.find(&format!("### {}", self.name()))?..];
        Some(section[..section.find("\n##").unwrap_or(section.len())].trim_end())
    }
}

#[cfg(test)]
mod tests {
    use super::Code;

    #[test]
    fn every_code_is_explained() {
        for code in Code::ALL {
            assert!(code.explanation().is_some(), "{} is not in the manual", code.name());
        }
    }
}
