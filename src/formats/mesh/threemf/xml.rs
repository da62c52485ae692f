//! XML as a stream of elements, and the values of their attributes.

use std::borrow::Cow;
use std::io::{self, BufRead, Read};

use quick_xml::events::{BytesStart, Event};

use crate::error::{Error, Place, Result};
use crate::formats::mesh::scanner::{coordinate, quoted};
use crate::formats::source::unreadable;
use crate::formats::text::utf8_reader;
use crate::limits::{Limit, Limits};

const BLOCK_BYTES: usize = 1 << 16;
/// The most that is kept of a name or a path. The parser keeps each open element's name, too.
const LONGEST_TEXT: usize = 1024;

/// An attribute's value as it is written, if the element has it.
pub(super) type Value<'a> = Option<&'a [u8]>;

pub(super) struct Element<'a>(BytesStart<'a>);

/// Gives `visit` each element with the state of its parent, which is `top` for the outermost. It
/// answers with the element's own state, or with none to pass over what is inside.
pub(super) fn walk<State: Copy>(
    bytes: impl Read,
    name: &str,
    limits: &Limits,
    top: State,
    mut visit: impl FnMut(State, &Element) -> Result<Option<State>>,
) -> Result<()> {
    let source =
        utf8_reader(bytes).map_err(|error| unreadable(error).at(Place::Key(name.into())))?;
    let blocks = Blocks { source, block: Vec::new(), taken: 0, lines: 1, run: 0, limits: *limits };
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(blocks), Vec::new());
    let mut open = vec![Some(top)];
    let outcome = (|| loop {
        buffer.clear();
        reader.get_mut().run = 0;
        let (element, has_content) = match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Empty(start) => (Element(start), false),
            Event::Start(start) => (Element(start), true),
            Event::End(_) => {
                open.pop();
                continue;
            }
            Event::Eof if open.len() > 1 => return Err(Error::input("the XML ends too soon")),
            Event::Eof => return Ok(()),
            _ => continue,
        };
        let state = match open.last() {
            Some(&Some(parent)) => visit(parent, &element)?,
            _ => None,
        };
        if has_content {
            limits.check(Limit::Nesting, open.len() as u64, "the elements nest too deeply")?;
            if element.0.name().0.len() > LONGEST_TEXT {
                return Err(Error::input("an element's name goes on too long"));
            }
            open.push(state);
        }
    })();
    outcome
        .map_err(|error| error.at(Place::Key(format!("{name}, line {}", reader.get_ref().line()))))
}

fn damaged(cause: impl Into<quick_xml::Error>) -> Error {
    match cause.into() {
        quick_xml::Error::Io(error) => match error.get_ref().and_then(|it| it.downcast_ref()) {
            Some(own) => Error::clone(own),
            None => Error::input(format!("cannot read: {error}")),
        },
        cause => Error::input(format!("the XML is damaged: {:.200}", cause.to_string())),
    }
}

impl Element<'_> {
    /// Its prefix, which is empty for none, and its name.
    pub(super) fn name(&self) -> (&[u8], &[u8]) {
        split_name(self.0.name().0)
    }

    /// Gives `take` each attribute's prefix, name and value.
    #[inline]
    pub(super) fn each<'a>(
        &'a self,
        mut take: impl FnMut(&'a [u8], &'a [u8], &'a [u8]),
    ) -> Result<()> {
        // The check for repeated names takes their square in time.
        for attribute in self.0.attributes().with_checks(false) {
            let attribute = attribute.map_err(damaged)?;
            if let Cow::Borrowed(value) = attribute.value {
                let (prefix, name) = split_name(attribute.key.0);
                take(prefix, name, value);
            }
        }
        Ok(())
    }

    /// The attributes with these names. One with no prefix comes before one that has any.
    #[inline]
    pub(super) fn attributes<const N: usize>(&self, names: [&[u8]; N]) -> Result<[Value<'_>; N]> {
        let mut values = [None; N];
        self.each(|prefix, name, value| {
            if let Some(at) = names.iter().position(|&wanted| wanted == name)
                && (prefix.is_empty() || values[at].is_none() && prefix != b"xmlns")
            {
                values[at] = Some(value);
            }
        })?;
        Ok(values)
    }
}

#[inline]
fn split_name(name: &[u8]) -> (&[u8], &[u8]) {
    name.iter()
        .position(|&byte| byte == b':')
        .map_or((&[], name), |at| (&name[..at], &name[at + 1..]))
}

/// A value as text, with its entities replaced.
pub(super) fn text(value: &[u8]) -> String {
    let text = String::from_utf8_lossy(&value[..value.len().min(LONGEST_TEXT)]);
    // Some writers leave a bare `&` in a name.
    quick_xml::escape::unescape(&text).unwrap_or(Cow::Borrowed(&text)).into()
}

#[inline]
pub(super) fn required<'a>(value: Value<'a>, name: &str) -> Result<&'a [u8]> {
    value.ok_or_else(|| Error::input(format!("the attribute `{name}` is missing")))
}

/// A finite number.
#[inline]
pub(super) fn real(value: Value, name: &str) -> Result<f64> {
    coordinate(required(value, name)?.trim_ascii())
}

/// An id or an index, which is below 2³¹.
#[inline]
pub(super) fn whole(value: Value, name: &str) -> Result<u32> {
    let word = required(value, name)?.trim_ascii();
    let add =
        |sum: u32, &digit: &u8| sum.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)?);
    let digits = word.strip_prefix(b"+").unwrap_or(word);
    let parsed = digits.iter().try_fold(0, add).filter(|&it| it < 1 << 31 && !digits.is_empty());
    parsed.ok_or_else(|| {
        Error::input(format!("`{name}` must be from 0 to 2147483647, not {}", quoted(word)))
    })
}

/// The same, if it is there and not empty.
#[inline]
pub(super) fn optional(value: Value, name: &str) -> Result<Option<u32>> {
    value.filter(|value| !value.is_empty()).map(|_| whole(value, name)).transpose()
}

/// What the parser reads from. It counts lines, and ends a tag or a text that goes on and on.
struct Blocks<R> {
    source: R,
    block: Vec<u8>,
    taken: usize,
    /// The line on which the block starts.
    lines: u64,
    /// The bytes taken for the current tag or text.
    run: u64,
    limits: Limits,
}

impl<R> Blocks<R> {
    fn line(&self) -> u64 {
        self.lines + memchr::memchr_iter(b'\n', &self.block[..self.taken]).count() as u64
    }
}

impl<R: Read> BufRead for Blocks<R> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.taken == self.block.len() {
            let checked = self.limits.check(Limit::LineBytes, self.run, "a tag or a text goes on");
            checked.map_err(io::Error::other)?;
            (self.lines, self.taken) = (self.line(), 0);
            self.block.clear();
            self.source.by_ref().take(BLOCK_BYTES as u64).read_to_end(&mut self.block)?;
        }
        Ok(&self.block[self.taken..])
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        self.taken += count;
        self.run += count as u64;
    }
}

impl<R: Read> Read for Blocks<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|&count| self.consume(count))
    }
}
