//! Numbers with a percent or a currency sign.

/// A cell such as `23.2%`, `-$5`, `($5.00)` or `1.200,50 €`, taken apart.
#[derive(Clone, Copy)]
pub(super) struct Amount<'a> {
    pub sign: &'a [u8],
    /// The digits and the marks between them.
    pub digits: &'a [u8],
    pub is_negative: bool,
}

impl<'a> Amount<'a> {
    pub fn of(cell: &'a [u8]) -> Option<Self> {
        // Accountants put a debt in brackets.
        let debt = cell.strip_prefix(b"(").and_then(|rest| rest.strip_suffix(b")"));
        let text = debt.unwrap_or(cell);
        let start = text.iter().position(|byte| matches!(byte, b'0'..=b'9' | b'.' | b','))?;
        let end = text.iter().rposition(u8::is_ascii_digit)? + 1;
        let (before, digits, after) =
            (unpadded(&text[..start]), text.get(start..end)?, &text[end..]);
        let signed = ["-", "−", "+"].into_iter().filter(|_| debt.is_none()).find_map(|mark| {
            let rest =
                before.strip_prefix(mark.as_bytes()).or(before.strip_suffix(mark.as_bytes()));
            Some((unpadded(rest?), mark != "+"))
        });
        let (before, is_negative) = signed.unwrap_or((before, debt.is_some()));
        let sign = match (before, unpadded(after)) {
            ([], sign @ b"%") => sign,
            ([], sign) | (sign, []) if is_currency(sign) => sign,
            _ => return None,
        };
        Some(Self { sign, digits, is_negative })
    }
}

/// The number in a cell, without its percent or currency sign.
pub(super) fn digits(cell: &[u8]) -> &[u8] {
    Amount::of(cell).map_or(cell, |amount| amount.digits)
}

fn is_currency(sign: &[u8]) -> bool {
    match sign {
        // $, US$, R$
        [country @ .., b'$'] => country.len() <= 3 && country.iter().all(u8::is_ascii_uppercase),
        // ¢ £ ¤ ¥, Unicode's block from ₠ on, and ￥.
        [0xc2, 0xa2..=0xa5] | [0xe2, 0x82, 0xa0..=0xbf] | [0xef, 0xbf, 0xa5] => true,
        // The first four again, and €, as Windows saves them.
        [0xa2..=0xa5 | 0x80] => true,
        _ => false,
    }
}

/// Takes off spaces, those that do not break too.
fn unpadded(text: &[u8]) -> &[u8] {
    const SPACES: [&[u8]; 3] = ["\u{202f}".as_bytes(), "\u{a0}".as_bytes(), b"\xa0"];
    SPACES.iter().fold(text.trim_ascii(), |text, space| {
        text.strip_prefix(*space).or(text.strip_suffix(*space)).unwrap_or(text)
    })
}
