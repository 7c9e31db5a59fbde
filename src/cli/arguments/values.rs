//! The values that flags accept, and their conversions to the library's types.

use clap::ValueEnum;

use crate::runtime::style::Base;
use crate::{Architecture, Cpu, Format, Language, Optimisation};

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum LanguageName {
    #[value(name = "advcalc++")]
    AdvcalcPlusPlus,
    Advcalc,
    Bits,
    Ifj20,
    Udf,
    Ifjcode20,
    Llvm,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum DialectName {
    #[value(name = "advcalc++")]
    AdvcalcPlusPlus,
    #[default]
    Advcalc,
    Bits,
}

/// A language that students write compilers for.
#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum CourseName {
    #[value(name = "advcalc++")]
    AdvcalcPlusPlus,
    Advcalc,
    Ifj20,
    Udf,
}

#[derive(Clone, Copy, PartialEq, Default, ValueEnum)]
pub(crate) enum ReportFormat {
    /// Text for people to read
    #[default]
    Text,
    /// One JSON object
    Json,
    /// JUnit XML, for a CI server
    Junit,
    /// The results.json of a Gradescope autograder
    Gradescope,
    /// With --class, a row for each submission
    Csv,
    /// With --class, a page with the submissions against the bugs
    Html,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Level {
    #[value(name = "0")]
    Zero,
    #[value(name = "1")]
    One,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum IntBits {
    /// The width in the course's interpreter
    #[value(name = "32")]
    ThirtyTwo,
    /// The width in the course's specification
    #[value(name = "64")]
    SixtyFour,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum CpuName {
    /// Almost every processor in use today
    #[default]
    #[cfg_attr(target_arch = "x86_64", value(name = "x86-64-v2"))]
    Baseline,
    /// This processor, and others that have all of its features
    Native,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub(crate) enum TargetName {
    /// This machine
    #[default]
    Host,
    /// 32-bit x86, the target of the UDF course
    I386,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum StageName {
    /// The tokens, even if the program has errors
    Tokens,
    /// The syntax tree
    Ast,
    /// The syntax tree as a graph, for Graphviz
    AstDot,
    /// The typed tree, with its implicit conversions
    Typed,
    /// advcalc's own intermediate representation (MIR)
    Mir,
    /// The control-flow graphs of the MIR, for Graphviz
    CfgDot,
    /// Cranelift's IR
    Clif,
    /// The machine code, disassembled
    Asm,
    /// LLVM IR, as `advcalc ir -o -` prints it
    Llvm,
    /// IFJcode20 (IFJ20 only)
    Ifjcode,
    /// The syntax tree as XML (UDF only)
    Xml,
    /// Code for the course's stack machine (UDF only)
    Postfix,
    /// 32-bit x86 assembly for yasm (UDF only)
    I386,
}

impl From<LanguageName> for Language {
    fn from(name: LanguageName) -> Self {
        match name {
            LanguageName::AdvcalcPlusPlus => Language::AdvCalcPlusPlus,
            LanguageName::Advcalc => Language::AdvCalc,
            LanguageName::Bits => Language::Bits,
            LanguageName::Ifj20 => Language::Ifj20,
            LanguageName::Udf => Language::Udf,
            LanguageName::Ifjcode20 => Language::IfjCode20,
            LanguageName::Llvm => Language::Llvm,
        }
    }
}

impl From<DialectName> for Language {
    fn from(name: DialectName) -> Self {
        match name {
            DialectName::AdvcalcPlusPlus => Language::AdvCalcPlusPlus,
            DialectName::Advcalc => Language::AdvCalc,
            DialectName::Bits => Language::Bits,
        }
    }
}

impl From<CourseName> for Language {
    fn from(name: CourseName) -> Self {
        match name {
            CourseName::AdvcalcPlusPlus => Language::AdvCalcPlusPlus,
            CourseName::Advcalc => Language::AdvCalc,
            CourseName::Ifj20 => Language::Ifj20,
            CourseName::Udf => Language::Udf,
        }
    }
}

impl From<Level> for Optimisation {
    fn from(level: Level) -> Self {
        match level {
            Level::Zero => Optimisation::None,
            Level::One => Optimisation::Full,
        }
    }
}

impl From<CpuName> for Cpu {
    fn from(name: CpuName) -> Self {
        match name {
            CpuName::Baseline => Cpu::Baseline,
            CpuName::Native => Cpu::Native,
        }
    }
}

impl From<TargetName> for Architecture {
    fn from(name: TargetName) -> Self {
        match name {
            TargetName::Host => Architecture::Host,
            TargetName::I386 => Architecture::I386,
        }
    }
}

impl From<StageName> for Format {
    fn from(stage: StageName) -> Self {
        match stage {
            StageName::Tokens => Format::Tokens,
            StageName::Ast => Format::Ast,
            StageName::AstDot => Format::AstDot,
            StageName::CfgDot => Format::CfgDot,
            StageName::Llvm => Format::Llvm,
            StageName::Typed => Format::Typed,
            StageName::Mir => Format::Mir,
            StageName::Clif => Format::Clif,
            StageName::Asm => Format::Assembly,
            StageName::Ifjcode => Format::IfjCode,
            StageName::Xml => Format::Xml,
            StageName::Postfix => Format::Postfix,
            StageName::I386 => Format::I386,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum BaseName {
    Dec,
    Hex,
    Oct,
    Bin,
    /// All four bases, with the bits numbered
    All,
    /// The bytes as characters
    Char,
    /// The float that has these bits
    Float,
    /// A number of bytes, such as 1.5KiB
    Size,
}

impl From<BaseName> for Base {
    fn from(name: BaseName) -> Self {
        match name {
            BaseName::Dec => Base::Decimal,
            BaseName::Hex => Base::Hexadecimal,
            BaseName::Oct => Base::Octal,
            BaseName::Bin => Base::Binary,
            BaseName::All => Base::All,
            BaseName::Char => Base::Character,
            BaseName::Float => Base::Float,
            BaseName::Size => Base::Size,
        }
    }
}

/// A base in which rows are read. Its discriminant is the radix.
#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum InputBase {
    Dec = 10,
    Hex = 16,
    Oct = 8,
    Bin = 2,
}
