//! Builds a program together with its oracle: an equivalent program in Go or C, whose output
//! advcalc's own tests compare with the program's.

/// A generated text, and the equivalent text of the oracle program.
#[derive(Clone, Default)]
pub struct WithOracle {
    /// The text in the generator's own language.
    pub own: String,
    /// The oracle's text. Each top-level name that it defines starts with `§`, which can be
    /// replaced by a prefix so that many programs can share a file.
    pub judge: String,
    /// The precedence of the outermost operator in `own`, or `None` if it never needs parentheses.
    /// The oracle's operations already have theirs.
    precedence: Option<u8>,
}

/// A precedence that is higher than that of any operator.
pub(super) const ATOM: u8 = u8::MAX;

impl WithOracle {
    pub(super) fn with_precedence(self, precedence: u8) -> Self {
        Self { precedence: Some(precedence), ..self }
    }

    /// Puts the expression in parentheses if its precedence is lower than `precedence`.
    pub(super) fn operand_of(self, precedence: u8) -> Self {
        if self.precedence.is_some_and(|own| own < precedence) {
            same("($0)", &[&self])
        } else {
            self
        }
    }
}

/// Fills in one template for the program and one for the oracle. `$0` to `$9` refer to `parts`.
pub(super) fn paired(own: &str, oracle: &str, parts: &[&WithOracle]) -> WithOracle {
    let fill = |template: &str, side: fn(&WithOracle) -> &str| {
        let mut chunks = template.split('$');
        let start = chunks.next().unwrap_or_default().to_owned();
        chunks.fold(start, |text, chunk| {
            text + side(parts[usize::from(chunk.as_bytes()[0] - b'0')]) + &chunk[1..]
        })
    };
    let own = fill(own, |part| &part.own);
    WithOracle { own, judge: fill(oracle, |part| &part.judge), precedence: None }
}

/// Fills in a template that the program and the oracle share. Only the oracle keeps each `§`.
pub(super) fn same(template: &str, parts: &[&WithOracle]) -> WithOracle {
    paired(&template.replace('§', ""), template, parts)
}

pub(super) fn plain(text: impl ToString) -> WithOracle {
    same(&text.to_string(), &[])
}

pub(super) fn joined(parts: impl IntoIterator<Item = WithOracle>, separator: &str) -> WithOracle {
    let (own, oracle): (Vec<_>, Vec<_>) =
        parts.into_iter().map(|part| (part.own, part.judge)).unzip();
    WithOracle { own: own.join(separator), judge: oracle.join(separator), precedence: None }
}
