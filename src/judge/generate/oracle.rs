//! Text in two languages at once: a program, and its twin in Go or C, by which our own tests judge
//! advcalc.

/// A generated text and its twin.
#[derive(Clone, Default)]
pub struct Twin {
    /// In the generator's own language.
    pub own: String,
    /// Here `§` starts each top-level name, so that many programs can share a file.
    pub judge: String,
    /// The precedence of the operator at the root of `own`. The twin has all its parentheses.
    precedence: Option<u8>,
}

/// Tighter than any operator.
pub(super) const ATOM: u8 = u8::MAX;

impl Twin {
    pub(super) fn with_precedence(self, precedence: u8) -> Self {
        Self { precedence: Some(precedence), ..self }
    }

    /// In parentheses, if it binds looser than that.
    pub(super) fn binding(self, precedence: u8) -> Self {
        if self.precedence.is_some_and(|own| own < precedence) {
            same("($0)", &[&self])
        } else {
            self
        }
    }
}

/// In both templates, `$0` to `$9` stand for the parts.
pub(super) fn twin(own: &str, judge: &str, parts: &[&Twin]) -> Twin {
    let fill = |template: &str, side: fn(&Twin) -> &str| {
        let mut pieces = template.split('$');
        let start = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(start, |text, piece| {
            text + side(parts[usize::from(piece.as_bytes()[0] - b'0')]) + &piece[1..]
        })
    };
    let own = fill(own, |part| &part.own);
    Twin { own, judge: fill(judge, |part| &part.judge), precedence: None }
}

pub(super) fn same(template: &str, parts: &[&Twin]) -> Twin {
    twin(&template.replace('§', ""), template, parts)
}

pub(super) fn plain(text: impl ToString) -> Twin {
    same(&text.to_string(), &[])
}

pub(super) fn joined(parts: impl IntoIterator<Item = Twin>, separator: &str) -> Twin {
    let (own, judge): (Vec<_>, Vec<_>) =
        parts.into_iter().map(|part| (part.own, part.judge)).unzip();
    Twin { own: own.join(separator), judge: judge.join(separator), precedence: None }
}
