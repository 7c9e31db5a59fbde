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

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum ReportFormat {
    /// For people
    #[default]
    Text,
    /// One object
    Json,
    /// XML for a CI server
    Junit,
    /// An autograder's results.json
    Gradescope,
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
    /// As the course's interpreter has them
    #[value(name = "32")]
    ThirtyTwo,
    /// As the specification says
    #[value(name = "64")]
    SixtyFour,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum CpuName {
    /// Nearly any that is in use
    #[default]
    #[cfg_attr(target_arch = "x86_64", value(name = "x86-64-v2"))]
    Baseline,
    /// This one, and those with all its features
    Native,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub(crate) enum TargetName {
    /// This machine
    #[default]
    Host,
    /// For UDF, the course's 32-bit x86
    I386,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum StageName {
    /// The tokens, even of a faulty program
    Tokens,
    /// The syntax tree
    Ast,
    /// The same as a graph, for Graphviz
    AstDot,
    /// The checked tree, with its types and conversions
    Typed,
    /// The shared intermediate representation
    Mir,
    /// Its control-flow graphs, for Graphviz
    CfgDot,
    /// Cranelift's IR
    Clif,
    /// The machine code, disassembled
    Asm,
    /// LLVM IR, as from `advcalc ir -o -`
    Llvm,
    /// IFJcode20, from IFJ20
    Ifjcode,
    /// The syntax tree as XML, from UDF
    Xml,
    /// Code for the course's stack machine, from UDF
    Postfix,
    /// 32-bit x86 assembly for yasm, from UDF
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
    /// All four, with the bits numbered
    All,
}

impl From<BaseName> for Base {
    fn from(name: BaseName) -> Self {
        match name {
            BaseName::Dec => Base::Decimal,
            BaseName::Hex => Base::Hexadecimal,
            BaseName::Oct => Base::Octal,
            BaseName::Bin => Base::Binary,
            BaseName::All => Base::All,
        }
    }
}
