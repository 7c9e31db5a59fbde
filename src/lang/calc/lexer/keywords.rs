//! Finds the contextual keywords of `bits`. No word is reserved for a type, so `int` or `as` is a
//! keyword only in a place where a variable could not stand. A C lexer does a similar job when it
//! tells the names of types from those of variables.

use super::Token::{self, *};
use crate::lang::calc::{Dialect, type_names};
use crate::lang::syntax::tokens::Tokens;

/// Changes the kind of each [`Name`] that is a keyword, and of each `:` that has no `?`.
pub(super) fn reclassify(tokens: &mut Tokens<Token>, dialect: Dialect) {
    let mut open = Vec::new();
    for index in 0..tokens.kinds.len() {
        match tokens.kinds[index] {
            Name => tokens.kinds[index] = kind_of_word(tokens, index, dialect),
            Colon
                if open.last() == Some(&OpenSquare)
                    || tokens.kinds[..index].ends_with(&[TypeWord, Name]) =>
            {
                tokens.kinds[index] = Through
            }
            kind @ (Open | OpenSquare | Question) => open.push(kind),
            Close | CloseSquare | Colon => _ = open.pop(),
            LineEnd | Semicolon => open.clear(),
            _ => {}
        }
    }
}

fn kind_of_word(tokens: &Tokens<Token>, index: usize, dialect: Dialect) -> Token {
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
        }
        _ => false,
    };
    // An unknown `name_t` counts as a type too, so that the checker can say that it is unknown.
    let is_known = |word: &str| {
        type_names::named(word).is_some() || type_names::is_qualifier(word) || word.ends_with("_t")
    };
    if is_type && is_known(word(index)) { TypeWord } else { Name }
}
