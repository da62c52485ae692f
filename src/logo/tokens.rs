//! Cutting a program into words, numbers, signs and brackets.

use super::Spot;
use crate::error::Result;

/// What ends a name or a number.
const SIGNS: &str = "+-*/^%=<>";
/// A hyphen after one of these subtracts. After any other name, it is part of the name.
const READINGS: [&str; 5] = ["repcount", "xcor", "ycor", "heading", "pi"];

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    /// As it was typed, less bars and backslashes.
    pub text: String,
    /// In lower case, less a leading colon or quotation mark.
    pub name: String,
    pub spot: Spot,
    pub follows_space: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Number(f64),
    Name,
    Variable,
    Quoted,
    /// An infix operator.
    Sign,
    /// A minus with a space before it and none after, as in `setxy 10 -20`.
    Negation,
    Bracket(char),
    End,
}

/// The program's tokens. The last is [`Kind::End`].
pub(super) fn read(text: &str) -> Result<Vec<Token>> {
    let mut tokens = Vec::new();
    let mut spot = Spot(1, 1);
    for (number, line) in (1..).zip(text.split('\n')) {
        let letters: Vec<char> = line.trim_end().chars().map(plain).collect();
        let mut line = Line { letters: &letters, at: 0 };
        line.skip_space();
        if line.peek(0) == '#' {
            continue;
        }
        let mut follows_space = true;
        while !line.is_over() {
            spot = Spot(number, line.at as u32 + 1);
            let (kind, text) = line.token(follows_space).map_err(|cause| spot.error(cause))?;
            let prefix = usize::from(matches!(kind, Kind::Variable | Kind::Quoted));
            let name = text[prefix..].to_lowercase();
            tokens.push(Token { kind, text, name, spot, follows_space });
            spot.1 = line.at as u32 + 1;
            follows_space = line.skip_space();
        }
    }
    if tokens.is_empty() {
        return Err(spot.error("the program is empty"));
    }
    let (text, name) = (String::new(), String::new());
    tokens.push(Token { kind: Kind::End, text, name, spot, follows_space: true });
    Ok(tokens)
}

/// Undoes what word processors and joined files do to a program.
fn plain(letter: char) -> char {
    match letter {
        '“' | '”' | '„' => '"',
        '−' | '–' | '‐' | '‑' => '-',
        '\u{feff}' | '\u{200b}' | '\u{1a}' => ' ',
        _ => letter,
    }
}

struct Line<'a> {
    letters: &'a [char],
    at: usize,
}

impl Line<'_> {
    fn peek(&self, ahead: usize) -> char {
        self.letters.get(self.at + ahead).copied().unwrap_or('\n')
    }

    fn skip_space(&mut self) -> bool {
        let count = self.letters[self.at..].iter().take_while(|letter| letter.is_whitespace());
        let count = count.count();
        self.at += count;
        count > 0
    }

    /// Whether only a comment or a continuation mark is left.
    fn is_over(&self) -> bool {
        matches!([self.peek(0), self.peek(1)], ['\n' | ';', _] | ['/', '/'] | ['~', '\n'])
    }

    fn take(&mut self, count: usize) -> String {
        self.at += count;
        self.letters[self.at - count..self.at].iter().collect()
    }

    fn token(&mut self, follows_space: bool) -> Result<(Kind, String), String> {
        Ok(match [self.peek(0), self.peek(1)] {
            [bracket @ ('[' | ']' | '(' | ')'), _] => (Kind::Bracket(bracket), self.take(1)),
            ['-', next] if follows_space && !next.is_whitespace() => (Kind::Negation, self.take(1)),
            ['<', '=' | '>'] | ['>', '='] => (Kind::Sign, self.take(2)),
            [sign, _] if SIGNS.contains(sign) => (Kind::Sign, self.take(1)),
            ['"', _] => (Kind::Quoted, self.word(|_, _| false)?),
            [':', _] => (Kind::Variable, self.word(|_, letter| SIGNS.contains(letter))?),
            _ => {
                let text = self.word(|before, letter| match letter {
                    '+' | '-' if is_cut_at_exponent(before) => false,
                    '-' if before.starts_with(char::is_alphabetic) => {
                        READINGS.iter().any(|name| name.eq_ignore_ascii_case(before))
                    }
                    _ => SIGNS.contains(letter),
                })?;
                match super::value::parse_number(&text) {
                    Some(number) => (Kind::Number(number), text),
                    None => (Kind::Name, text),
                }
            }
        })
    }

    /// Reads up to a space or a bracket, or a letter that `ends` the word so far.
    fn word(&mut self, ends: impl Fn(&str, char) -> bool) -> Result<String, String> {
        let mut word = String::new();
        loop {
            match self.peek(0) {
                '\\' if self.peek(1) != '\n' => word.extend(self.take(2).chars().skip(1)),
                '|' => {
                    let rest = &self.letters[self.at + 1..];
                    let length = rest.iter().position(|&letter| letter == '|');
                    let length = length.ok_or("this word has a `|` that is never closed")?;
                    word.extend(&rest[..length]);
                    self.at += length + 2;
                }
                '[' | ']' | '(' | ')' | ';' => return Ok(word),
                '~' if self.is_over() => return Ok(word),
                letter if letter.is_whitespace() || ends(&word, letter) => return Ok(word),
                letter if letter.is_control() => {
                    let code = u32::from(letter);
                    return Err(format!(
                        "this has the control character {code:#04x}; a program is plain text"
                    ));
                }
                letter => {
                    word.push(letter);
                    self.at += 1;
                }
            }
        }
    }
}

/// Whether `text` is like `1.5e`.
fn is_cut_at_exponent(text: &str) -> bool {
    text.len() < 32 && text.strip_suffix(['e', 'E']).and_then(super::value::parse_number).is_some()
}
