//! Ways to make a text smaller. They know no grammar, so most of what they give is turned away by
//! the survey, which costs far less than a run of the compiler.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::judge::generate::{Program, words};

pub(super) type Edit = fn(&[u8]) -> Texts<'_>;
type Texts<'a> = Box<dyn Iterator<Item = Vec<u8>> + 'a>;

/// The boldest come first.
pub(super) const EDITS: [Edit; 7] = [
    without_blocks,
    without_lines,
    with_variable_inlined,
    without_brackets,
    without_words,
    with_plainer_words,
    without_blanks,
];

pub(super) fn with_less_input(program: &Program) -> impl Iterator<Item = Program> {
    without_lines(&program.input).map(|input| Program { text: program.text.clone(), input })
}

fn lines(text: &[u8]) -> Vec<&[u8]> {
    text.split_inclusive(|&byte| byte == b'\n').collect()
}

fn spliced(pieces: &[&[u8]], old: Range<usize>, new: &[&[u8]]) -> Vec<u8> {
    [&pieces[..old.start], new, &pieces[old.end..]].concat().concat()
}

/// Stretches of half the count, of a quarter and so on, and then all those of a few pieces.
fn stretches(count: usize) -> impl Iterator<Item = Range<usize>> {
    // An operator goes with its operand, so long stretches have an even length.
    let halves = std::iter::successors(Some(count / 2), |length| Some(length / 2));
    let long = halves.take_while(|&length| length > 5).map(|length| length & !1);
    let long =
        long.flat_map(move |length| (0..count).step_by(length).map(move |start| (start, length)));
    let short =
        (1..=5).rev().flat_map(move |length| (0..count).rev().map(move |start| (start, length)));
    long.chain(short)
        .map(|(start, length)| start..start + length)
        .filter(move |range| range.end <= count)
}

fn without_lines(text: &[u8]) -> Texts<'_> {
    let lines = lines(text);
    Box::new(stretches(lines.len()).map(move |stretch| spliced(&lines, stretch, &[])))
}

fn without_words(text: &[u8]) -> Texts<'_> {
    let words = words(text);
    // Joining lines would make a program shorter, but no plainer.
    let is_in_one_line =
        |stretch: &Range<usize>| !words[stretch.clone()].iter().any(|word| word.ends_with(b"\n"));
    let stretches = Vec::from_iter(stretches(words.len()).filter(is_in_one_line));
    let edits =
        stretches.into_iter().flat_map(|stretch| [(stretch.clone(), false), (stretch, true)]);
    Box::new(edits.filter_map(move |(stretch, keeps_blanks)| {
        // If the first word's blanks stay, then the next word's must go.
        let blanks = blanks_of(words[stretch.start]);
        let next = words
            .get(stretch.end)
            .map(|next| next.trim_ascii_start())
            .filter(|next| !next.is_empty());
        match keeps_blanks {
            true => Some(spliced(&words, stretch.start..stretch.end + 1, &[blanks, next?])),
            false => Some(spliced(&words, stretch, &[])),
        }
    }))
}

/// Each statement or function with blocks, without them all, or replaced by the inside of one.
fn without_blocks(text: &[u8]) -> Texts<'_> {
    let lines = lines(text);
    // For each open statement, the lines that open or close one of its blocks.
    let mut open: Vec<Vec<usize>> = Vec::new();
    let mut statements = Vec::new();
    for (number, line) in lines.iter().map(|line| line.trim_ascii()).enumerate() {
        let mut borders =
            if line.starts_with(b"}") { open.pop().unwrap_or_default() } else { Vec::new() };
        borders.push(number);
        if line.ends_with(b"{") { &mut open } else { &mut statements }.push(borders);
    }
    statements.retain(|borders| borders.len() > 1);
    Box::new(statements.into_iter().rev().flat_map(move |borders| {
        let whole = borders[0]..borders[borders.len() - 1] + 1;
        let insides = borders.windows(2).map(|pair| &lines[pair[0] + 1..pair[1]]);
        let outdented = insides.map(|inside| {
            Vec::from_iter(inside.iter().map(|line| line.strip_prefix(b"  ").unwrap_or(line)))
        });
        Vec::from_iter(
            [Vec::new()]
                .into_iter()
                .chain(outdented)
                .map(|new| spliced(&lines, whole.clone(), &new)),
        )
    }))
}

/// Each line that sets a variable, dropped, and with its value written where the name was used.
fn with_variable_inlined(text: &[u8]) -> Texts<'_> {
    let lines = lines(text);
    let inlined = move |number: usize| {
        let own = words(lines[number].trim_ascii());
        let sign = own.iter().position(|word| matches!(word.trim_ascii(), b"=" | b":="))?;
        let name = own[sign.checked_sub(1)?].trim_ascii();
        let value = own[sign + 1..].concat();
        let value = value.strip_suffix(b";").unwrap_or(&value).trim_ascii();
        let rest = lines[number + 1..].concat();
        let rest = words(&rest);
        let with = |value: &[u8]| {
            [lines[..number].concat(), renamed(&rest, 0..rest.len(), name, value)].concat()
        };
        Some([with(value), with(&[b"(", value, b")"].concat())])
    };
    Box::new(
        (0..text.split_inclusive(|&byte| byte == b'\n').count())
            .rev()
            .filter_map(inlined)
            .flatten(),
    )
}

/// With `new` for each `old` in these places.
fn renamed(words: &[&[u8]], places: Range<usize>, old: &[u8], new: &[u8]) -> Vec<u8> {
    let changed = |(place, word): (usize, &&[u8])| match word.trim_ascii_start() {
        own if own == old && places.contains(&place) => [blanks_of(word), new].concat(),
        _ => word.to_vec(),
    };
    words.iter().enumerate().flat_map(changed).collect()
}

fn blanks_of(word: &[u8]) -> &[u8] {
    &word[..word.iter().take_while(|byte| b" \t".contains(byte)).count()]
}

/// Each call or pair of parentheses, replaced by a plain value or by something inside it.
fn without_brackets(text: &[u8]) -> Texts<'_> {
    let words = words(text);
    let mut open: Vec<Vec<usize>> = Vec::new();
    // For each pair, where its brackets and its commas are. Inner pairs come before outer ones.
    let mut pairs = Vec::new();
    for (place, word) in words.iter().enumerate() {
        match (word.trim_ascii(), open.last_mut()) {
            (b"(", _) => open.push(vec![place]),
            (b",", Some(marks)) => marks.push(place),
            (b")", Some(marks)) => {
                marks.push(place);
                pairs.extend(open.pop());
            }
            _ => {}
        }
    }
    let is_name = |word: &[u8]| word.last().is_some_and(u8::is_ascii_alphanumeric);
    let extent = |marks: &Vec<usize>| {
        let has_callee = marks[0] > 0 && is_name(words[marks[0] - 1]) && words[marks[0]] == b"(";
        marks[0] - usize::from(has_callee)..marks[marks.len() - 1] + 1
    };
    let extents: Vec<_> = pairs.iter().map(extent).collect();
    Box::new((0..pairs.len()).rev().flat_map(move |index| {
        let whole = extents[index].clone();
        // Going in by halves takes deep nesting apart in a few steps.
        let steps = (0..usize::BITS).rev().filter_map(|power| index.checked_sub(1 << power));
        let inner_pairs =
            steps.map(|inner| extents[inner].clone()).filter(|inner| inner.start > whole.start);
        let items = pairs[index].windows(2).map(|marks| marks[0] + 1..marks[1]);
        let mut values = vec![b"1".to_vec(), b"2".to_vec()];
        values.extend(inner_pairs.chain(items).map(|inside| words[inside].concat()));
        let blanks = blanks_of(words[whole.start]);
        Vec::from_iter(
            values
                .iter()
                .map(|value| spliced(&words, whole.clone(), &[blanks, value.trim_ascii_start()])),
        )
    }))
}

/// Each name or number made plainer: everywhere, and then in one place at a time.
fn with_plainer_words(text: &[u8]) -> Texts<'_> {
    let words = words(text);
    let is_name_or_number = |word: &&[u8]| word.first().is_some_and(u8::is_ascii_alphanumeric);
    let distinct: BTreeSet<&[u8]> =
        words.iter().map(|word| word.trim_ascii()).filter(is_name_or_number).collect();
    let everywhere = distinct.into_iter().map(|word| (word, 0..words.len()));
    let once = words.iter().enumerate().map(|(place, word)| (word.trim_ascii(), place..place + 1));
    let targets: Vec<_> =
        everywhere.chain(once.filter(|(word, _)| is_name_or_number(word))).collect();
    Box::new(targets.into_iter().flat_map(move |(old, places)| {
        Vec::from_iter(plainer(old).iter().map(|new| renamed(&words, places.clone(), old, new)))
    }))
}

fn plainer(word: &[u8]) -> Vec<Vec<u8>> {
    let mut options = Vec::from([b"1", b"2", b"0", b"a", b"b"].map(Vec::from));
    if let Some(number) = str::from_utf8(word).ok().and_then(|digits| digits.parse::<u64>().ok()) {
        let lower = [number >> (number.max(1).ilog2() / 2), number / 10, number / 2];
        options.extend(lower.map(|lower| lower.to_string().into_bytes()));
    } else {
        options.extend(cuts(word.len()).map(|cut| word[cut..].to_vec()));
    }
    options
}

/// How much to take away of something this long: half, a quarter and so on.
fn cuts(length: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(length / 2), |cut| Some(cut / 2)).take_while(|&cut| cut > 0)
}

fn without_blanks(text: &[u8]) -> Texts<'_> {
    let words = words(text);
    let with_line_feed = [text, b"\n"].concat();
    let shortened = (0..words.len()).flat_map(move |place| {
        let word = words[place];
        let count = blanks_of(word).len();
        let cuts = [count].into_iter().chain(cuts(count)).filter(|&cut| cut > 0);
        Vec::from_iter(cuts.map(|cut| spliced(&words, place..place + 1, &[&word[cut..]])))
    });
    Box::new([with_line_feed].into_iter().chain(shortened))
}
