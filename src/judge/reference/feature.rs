//! The type of a program's features, and the features that all the languages share.

use std::collections::BTreeMap;

/// A property of a program that a compiler can get wrong independently of other properties.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Feature {
    /// The feature's position in its `features!` table, which lists general features before
    /// specific ones.
    pub rank: u16,
    /// The name from which [`Feature::id`] is made. Users' scripts contain ids, so it must not
    /// change.
    pub name: &'static str,
    /// The title under which the judge reports a bug in this feature. Some features have a size,
    /// such as the length of a name, and `{}` is the placeholder for it.
    pub title: &'static str,
    pub topic: &'static str,
    /// What the course specifies about the feature.
    pub rule: &'static str,
}

impl Feature {
    /// Returns the id of a finding about this feature, such as `rotate-by-zero`.
    pub fn id(self) -> String {
        self.name.to_ascii_lowercase().replace('_', "-")
    }

    pub fn has_size(self) -> bool {
        self.title.contains("{}")
    }

    /// Returns the title, with the size that the feature has in a program.
    pub fn title_in(self, program: &Features) -> String {
        self.title.replace("{}", &program.get(&self).map_or("many".into(), usize::to_string))
    }
}

/// The features of a program, each mapped to its largest size in the program, or to 1 for a feature
/// without a size.
pub(crate) type Features = BTreeMap<Feature, usize>;

/// Defines a constant for each `NAME: title, rule;` under each topic.
macro_rules! features {
    ($($topic:literal { $($name:ident: $title:literal, $rule:literal;)* })*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Rank {
            $($($name,)*)*
        }

        $($(pub(crate) const $name: $crate::judge::reference::Feature =
            $crate::judge::reference::Feature {
                rank: Rank::$name as u16,
                name: stringify!($name),
                title: $title,
                topic: $topic,
                rule: $rule,
            };
        )*)*
    };
}
pub(crate) use features;

features! {
    "sizes" {
        LINE_COUNT: "a program of {} lines", "a program may have any number of lines";
        LINE_LENGTH: "a line of {} characters",
            "a calculator's line may have 256 characters, and other languages have no limit";
        NAME_COUNT: "{} different names", "there is no limit on the number of names";
        NESTING: "brackets nested {} deep", "brackets may nest to any depth";
        DIGITS: "a literal of {} digits", "a literal may be as large as an int";
    }
    "layout" {
        NO_LAST_LINE_FEED: "a last line without a line feed",
            "the last line does not need a line feed";
    }
    "names" {
        NAME_LENGTH: "a name of {} characters", "a name may have any length";
        CAPITALS: "a capital letter in a name", "a name may have letters of either case";
        NAMES_BY_CASE: "names that differ only in case", "names are case-sensitive";
        NAME_IN_NAME: "a name that starts with another",
            "two names are the same only if all their characters match";
        SHARED_START: "names with a common prefix of length {}",
            "every character of a name counts";
        SAME_LETTERS: "names with the same letters in another order",
            "two names are the same only if all their characters match";
        NAME_LIKE_KEYWORD: "a name that starts like a reserved word",
            "the lexer takes the longest possible token";
        KEYWORD_IN_NAME: "a name with a reserved word in its middle or at its end",
            "the lexer takes the longest possible token";
        NAME_OF_TARGET: "a name that the generated code may use too",
            "any name that is not reserved may be used";
    }
    "precedence" {
        PARENTHESES: "parentheses", "an expression in parentheses is computed first";
        NEEDLESS_PARENTHESES: "parentheses around a single value",
            "any expression may be in parentheses";
        CHAIN: "a chain of operators of one precedence", "such operators are left-associative";
        PRECEDENCE: "operators of different precedence, without parentheses",
            "operators bind as in C: `*` and `/`, then `+` and `-`, then the others, with `&` \
             before `|` and `&&` before `||`";
    }
}
