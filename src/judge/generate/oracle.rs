//! Text in two languages at once: a program, and its twin in Go or C, by which our own tests judge
//! advcalc.

/// A generated text and its twin.
#[derive(Clone, Default)]
pub struct WithOracle {
    /// In the generator's own language.
    pub own: String,
    /// Here `§` starts each top-level name, so that many programs can share a file.
    pub judge: String,
    /// The precedence of the operator at the root of `own`. The twin has all its parentheses.
    precedence: Option<u8>,
}

/// Tighter than any operator.
pub(super) const ATOM: u8 = u8::MAX;

impl WithOracle {
    pub(super) fn with_precedence(self, precedence: u8) -> Self {
        Self { precedence: Some(precedence), ..self }
    }

    /// In parentheses, if it binds looser than that.
    pub(super) fn operand_of(self, precedence: u8) -> Self {
        if self.precedence.is_some_and(|own| own < precedence) {
            same("($0)", &[&self])
        } else {
            self
        }
    }
}

/// In both templates, `$0` to `$9` stand for the parts.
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
