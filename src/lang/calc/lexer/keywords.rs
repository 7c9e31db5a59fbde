//! Finds the contextual keywords of `bits`. No word is reserved for a type, so `int` or `as` is a
//! keyword only in a place where a variable could not stand. A C lexer does a similar job when it
//! tells the names of types from those of variables.

use super::Token::{self, *};
use crate::lang::calc::{Dialect, type_names};
use crate::lang::syntax::tokens::Tokens;

/// Changes the kind of each [`Name`] that is a keyword, and of each `:` that has no `?`.
pub(super) fn reclassify(tokens: &mut Tokens<Token>, dialect: Dialect) {
    let mut open = Vec::new();
    let mut start = 0;
    for index in 0..tokens.kinds.len() {
        match tokens.kinds[index] {
            Name => tokens.kinds[index] = kind_of_word(tokens, start, index, dialect),
            Colon
                if open.last() == Some(&OpenSquare)
                    || tokens.kinds[..index].ends_with(&[TypeWord, Name]) =>
            {
                tokens.kinds[index] = Through
            }
            kind @ (Open | OpenSquare | Question) => open.push(kind),
            Close | CloseSquare | Colon => _ = open.pop(),
            LineEnd | Semicolon => {
                open.clear();
                start = index + 1;
            }
            _ => {}
        }
    }
}

/// Returns the kind of the word at `index`, in the statement whose first token is at `start`.
fn kind_of_word(tokens: &Tokens<Token>, start: usize, index: usize, dialect: Dialect) -> Token {
    let word = |index| tokens.span(index).word(tokens.text);
    let is_as = |index| tokens.kind(index + 1) == Some(Name) && word(index) == "as";
    let is_type = match (&tokens.kinds[..index], &tokens.kinds[index + 1..]) {
        ([.., Name | Number | Close | CloseSquare] | [.., As, TypeWord], _) if is_as(index) => {
            return As;
        }
        ([.., As] | [.., TypeWord, Name, Through], _) => return TypeWord,
        (_, [Name, ..]) => !is_as(index + 1),
        ([.., TypeWord], [Close, ..]) => true,
        ([.., Name, Open], [Close, ..]) => false,
        ([.., Open], [Close, Name, ..]) => !is_as(index + 2),
        ([.., Open], [Close, Number | Open | Tilde | Bang, ..]) => true,
        // Only `(T) - e` is ambiguous. It is a subtraction if the program has a variable `T`.
        ([.., Open], [Close, Minus, ..]) => {
            type_names::named(word(index)).is_some()
                && !dialect.shadowed_types.contains(word(index))
                && !parameters(tokens, start).any(|parameter| word(parameter) == word(index))
        }
        _ => false,
    };
    // An unknown `name_t` counts as a type too, so that the checker can say that it is unknown.
    let is_known = |word: &str| {
        type_names::named(word).is_some() || type_names::is_qualifier(word) || word.ends_with("_t")
    };
    if is_type && is_known(word(index)) { TypeWord } else { Name }
}

/// Returns the indices of the parameters, if the statement at `start` defines a function.
fn parameters(tokens: &Tokens<Token>, start: usize) -> std::ops::Range<usize> {
    let [Name, Open, rest @ ..] = &tokens.kinds[start..] else { return 0..0 };
    let count = rest.iter().take_while(|kind| matches!(kind, Name | Comma)).count();
    if rest[count..].starts_with(&[Close, Equals]) { start + 2..start + 2 + count } else { 0..0 }
}
