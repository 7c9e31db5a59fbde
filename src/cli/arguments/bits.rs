//! The flags that apply only to the language `bits`.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::values::BaseName;
use crate::cli::Failure;
use crate::runtime::style::Base;
use crate::{IntegerType, Language, Options};

#[derive(Args, Default)]
pub(crate) struct TypeFlag {
    /// The integer type of inputs and of plain literals (bits only) [default: i64]
    #[arg(long = "type", value_name = "TYPE", ignore_case = true, value_parser = type_parser())]
    chosen: Option<IntegerType>,
}

pub(super) fn type_parser() -> impl TypedValueParser<Value = IntegerType> {
    PossibleValuesParser::new(IntegerType::ALL.map(IntegerType::name))
        .try_map(|name| IntegerType::named(&name).ok_or("there is no such type"))
}

impl TypeFlag {
    pub(in crate::cli) fn apply(&self, options: &mut Options) -> Result<(), Failure> {
        require_bits(&[("--type", self.chosen.is_some())], options)?;
        options.integer_type = self.chosen.unwrap_or(options.integer_type);
        Ok(())
    }
}

#[derive(Args, Default)]
pub(crate) struct BitsFlags {
    #[command(flatten)]
    pub integer: TypeFlag,
    /// The bases in which to print each value, separated by commas (bits only) [default: dec, but
    /// all for `advcalc bits` on a terminal]
    #[arg(long = "base", value_name = "BASE", value_delimiter = ',', ignore_case = true)]
    pub bases: Vec<BaseName>,
    /// Print the text of each expression beside its value (bits only)
    #[arg(long)]
    pub label: bool,
    /// Run once for each row of standard input, with the row's fields in these variables (bits
    /// only)
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    each: Vec<String>,
}

impl BitsFlags {
    pub fn of_type(integer: TypeFlag) -> Self {
        Self { integer, ..Self::default() }
    }

    pub(in crate::cli) fn apply(&self, options: &mut Options) -> Result<(), Failure> {
        self.integer.apply(options)?;
        let used = [
            ("--base", !self.bases.is_empty()),
            ("--label", self.label),
            ("--each", !self.each.is_empty()),
        ];
        require_bits(&used, options)?;
        let settings = &mut options.calc;
        if !self.bases.is_empty() {
            settings.output.bases = self.bases.iter().copied().map(Base::from).collect();
        }
        settings.output.has_labels = self.label;
        settings.inputs = self.each.iter().map(|name| name.trim().into()).collect();
        Ok(())
    }
}

/// Fails if the language is not `bits`, and one of the flags is paired with `true`.
fn require_bits(flags: &[(&str, bool)], options: &Options) -> Result<(), Failure> {
    match flags.iter().find(|&&(_, is_used)| is_used && options.language != Language::Bits) {
        Some((flag, _)) => Err(Failure::Usage(format!(
            "{flag} applies only to the language bits; add `--lang bits`"
        ))),
        None => Ok(()),
    }
}
