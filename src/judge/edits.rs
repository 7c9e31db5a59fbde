//! The textual edits with which `shrink` makes a test program smaller, while it still shows a bug
//! in a student's compiler.
//!
//! An edit returns many candidates, each with one change: an edit that "deletes each line" returns
//! one candidate for each line. A token includes the spaces before it (see [`split_tokens`]).
//!
//! The edits know no grammar, so most candidates are malformed. The reference interpreter discards
//! those first, which costs far less than a run of the student's compiler.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::judge::generate::{TestProgram, split_tokens};

/// A function that returns candidates to replace a source text, in the order in which to try them.
pub(super) type TextReduction = fn(&[u8]) -> Texts<'_>;
type Texts<'a> = Box<dyn Iterator<Item = Vec<u8>> + 'a>;

/// All the edits. Those that can remove the most text come first.
pub(super) const EDITS: [TextReduction; 7] = [
    without_blocks,
    without_lines,
    with_variable_inlined,
    without_brackets,
    without_tokens,
    with_simpler_tokens,
    without_spaces,
];

pub(super) fn with_less_input(program: &TestProgram) -> impl Iterator<Item = TestProgram> {
    without_lines(&program.input).map(|input| TestProgram { text: program.text.clone(), input })
}

pub(super) fn lines(text: &[u8]) -> Vec<&[u8]> {
    text.split_inclusive(|&byte| byte == b'\n').collect()
}

pub(super) fn spliced(parts: &[&[u8]], old: Range<usize>, new: &[&[u8]]) -> Vec<u8> {
    [&parts[..old.start], new, &parts[old.end..]].concat().concat()
}

/// Returns the ranges to delete from a list of `count` items, as in delta debugging: first chunks
/// of half the list, then of a quarter, and so on, and finally every range of five items or fewer.
fn chunk_ranges(count: usize) -> impl Iterator<Item = Range<usize>> {
    // Long chunks have an even length, so that an operator is deleted together with its operand.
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
    Box::new(chunk_ranges(lines.len()).map(move |range| spliced(&lines, range, &[])))
}

fn without_tokens(text: &[u8]) -> Texts<'_> {
    let tokens = split_tokens(text);
    // Joining lines would make a program shorter, but not easier to read.
    let is_in_one_line =
        |range: &Range<usize>| !tokens[range.clone()].iter().any(|token| token.ends_with(b"\n"));
    let chunk_ranges = Vec::from_iter(chunk_ranges(tokens.len()).filter(is_in_one_line));
    let edits = chunk_ranges.into_iter().flat_map(|range| [(range.clone(), false), (range, true)]);
    Box::new(edits.filter_map(move |(range, keeps_spaces)| {
        // Each range is deleted in two ways: the token after it either keeps its own leading
        // spaces, or takes those of the first deleted token.
        let spaces = leading_spaces(tokens[range.start]);
        let next = tokens
            .get(range.end)
            .map(|next| next.trim_ascii_start())
            .filter(|next| !next.is_empty());
        match keeps_spaces {
            true => Some(spliced(&tokens, range.start..range.end + 1, &[spaces, next?])),
            false => Some(spliced(&tokens, range, &[])),
        }
    }))
}

/// Deletes each statement or function that has blocks, or replaces it with the contents of one of
/// its blocks. Blocks are recognised by lines that end with `{` or start with `}`.
fn without_blocks(text: &[u8]) -> Texts<'_> {
    let lines = lines(text);
    // For each unfinished statement, this stack lists the lines that open or close its blocks.
    let mut open: Vec<Vec<usize>> = Vec::new();
    let mut statements = Vec::new();
    for (number, line) in lines.iter().map(|line| line.trim_ascii()).enumerate() {
        let mut brace_lines =
            if line.starts_with(b"}") { open.pop().unwrap_or_default() } else { Vec::new() };
        brace_lines.push(number);
        if line.ends_with(b"{") { &mut open } else { &mut statements }.push(brace_lines);
    }
    statements.retain(|brace_lines| brace_lines.len() > 1);
    Box::new(statements.into_iter().rev().flat_map(move |brace_lines| {
        let whole = brace_lines[0]..brace_lines[brace_lines.len() - 1] + 1;
        let insides = brace_lines.windows(2).map(|pair| &lines[pair[0] + 1..pair[1]]);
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

/// Deletes each line that sets a variable, and substitutes the value for the name in the later
/// lines, first without parentheses and then with them.
fn with_variable_inlined(text: &[u8]) -> Texts<'_> {
    let lines = lines(text);
    let inlined = move |number: usize| {
        let own = split_tokens(lines[number].trim_ascii());
        let operator = own.iter().position(|token| matches!(token.trim_ascii(), b"=" | b":="))?;
        let name = own[operator.checked_sub(1)?].trim_ascii();
        let value = own[operator + 1..].concat();
        let value = value.strip_suffix(b";").unwrap_or(&value).trim_ascii();
        let rest = lines[number + 1..].concat();
        let rest = split_tokens(&rest);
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

/// Joins the tokens, and replaces each `old` within `positions` with `new`.
pub(super) fn renamed(
    tokens: &[&[u8]],
    positions: Range<usize>,
    old: &[u8],
    new: &[u8],
) -> Vec<u8> {
    let changed = |(position, token): (usize, &&[u8])| match token.trim_ascii_start() {
        own if own == old && positions.contains(&position) => [leading_spaces(token), new].concat(),
        _ => token.to_vec(),
    };
    tokens.iter().enumerate().flat_map(changed).collect()
}

fn leading_spaces(token: &[u8]) -> &[u8] {
    &token[..token.iter().take_while(|byte| b" \t".contains(byte)).count()]
}

/// Replaces each call or pair of parentheses with `1`, with `2`, with a call or pair nested in it,
/// or with one of its comma-separated items.
fn without_brackets(text: &[u8]) -> Texts<'_> {
    let tokens = split_tokens(text);
    let mut open: Vec<Vec<usize>> = Vec::new();
    // Each pair is listed as the positions of its parentheses and commas, inner pairs first.
    let mut pairs = Vec::new();
    for (position, token) in tokens.iter().enumerate() {
        match (token.trim_ascii(), open.last_mut()) {
            (b"(", _) => open.push(vec![position]),
            (b",", Some(delimiters)) => delimiters.push(position),
            (b")", Some(delimiters)) => {
                delimiters.push(position);
                pairs.extend(open.pop());
            }
            _ => {}
        }
    }
    let is_name = |token: &[u8]| token.last().is_some_and(u8::is_ascii_alphanumeric);
    let extent = |delimiters: &Vec<usize>| {
        let has_callee = delimiters[0] > 0
            && is_name(tokens[delimiters[0] - 1])
            && tokens[delimiters[0]] == b"(";
        delimiters[0] - usize::from(has_callee)..delimiters[delimiters.len() - 1] + 1
    };
    let extents: Vec<_> = pairs.iter().map(extent).collect();
    Box::new((0..pairs.len()).rev().flat_map(move |index| {
        let whole = extents[index].clone();
        // Only the inner pairs whose distance in `pairs` is a power of two are tried, the farthest
        // first. This removes deep nesting in a logarithmic number of steps.
        let steps = (0..usize::BITS).rev().filter_map(|power| index.checked_sub(1 << power));
        let inner_pairs =
            steps.map(|inner| extents[inner].clone()).filter(|inner| inner.start > whole.start);
        let items = pairs[index].windows(2).map(|delimiters| delimiters[0] + 1..delimiters[1]);
        let mut values = vec![b"1".to_vec(), b"2".to_vec()];
        values.extend(inner_pairs.chain(items).map(|inside| tokens[inside].concat()));
        let spaces = leading_spaces(tokens[whole.start]);
        Vec::from_iter(
            values
                .iter()
                .map(|value| spliced(&tokens, whole.clone(), &[spaces, value.trim_ascii_start()])),
        )
    }))
}

/// Replaces each name or number with a simpler one: first everywhere, then one occurrence at a
/// time.
fn with_simpler_tokens(text: &[u8]) -> Texts<'_> {
    let tokens = split_tokens(text);
    let is_name_or_number = |token: &&[u8]| token.first().is_some_and(u8::is_ascii_alphanumeric);
    let distinct: BTreeSet<&[u8]> =
        tokens.iter().map(|token| token.trim_ascii()).filter(is_name_or_number).collect();
    let everywhere = distinct.into_iter().map(|token| (token, 0..tokens.len()));
    let once = tokens
        .iter()
        .enumerate()
        .map(|(position, token)| (token.trim_ascii(), position..position + 1));
    let targets: Vec<_> =
        everywhere.chain(once.filter(|(token, _)| is_name_or_number(token))).collect();
    Box::new(targets.into_iter().flat_map(move |(old, positions)| {
        Vec::from_iter(
            simpler_tokens(old).iter().map(|new| renamed(&tokens, positions.clone(), old, new)),
        )
    }))
}

fn simpler_tokens(token: &[u8]) -> Vec<Vec<u8>> {
    let mut options = Vec::from([b"1", b"2", b"0", b"a", b"b"].map(Vec::from));
    if let Some(number) = str::from_utf8(token).ok().and_then(|digits| digits.parse::<u64>().ok()) {
        // The first is about the square root: 1000 becomes 1000 >> 4, which is 62.
        let lower = [number >> (number.max(1).ilog2() / 2), number / 10, number / 2];
        options.extend(lower.map(|lower| lower.to_string().into_bytes()));
    } else {
        options.extend(cut_lengths(token.len()).map(|cut| token[cut..].to_vec()));
    }
    options
}

/// Returns the amounts by which to shorten something: half of `length`, a quarter, and so on.
fn cut_lengths(length: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(length / 2), |cut| Some(cut / 2)).take_while(|&cut| cut > 0)
}

/// Appends a line feed to the text, or shortens the whitespace before a token. Both can remove a
/// feature, such as "a last line without a line feed".
fn without_spaces(text: &[u8]) -> Texts<'_> {
    let tokens = split_tokens(text);
    let with_line_feed = [text, b"\n"].concat();
    let shortened = (0..tokens.len()).flat_map(move |position| {
        let token = tokens[position];
        let count = leading_spaces(token).len();
        let cut_lengths = [count].into_iter().chain(cut_lengths(count)).filter(|&cut| cut > 0);
        Vec::from_iter(
            cut_lengths.map(|cut| spliced(&tokens, position..position + 1, &[&token[cut..]])),
        )
    });
    Box::new([with_line_feed].into_iter().chain(shortened))
}
