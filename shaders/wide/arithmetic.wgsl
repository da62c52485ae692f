// The operations of narrow/arithmetic.wgsl, on the adapter's own 64-bit integers.

// Two words on this tier too, so that all other code serves both. A GPU keeps them in two registers anyway.
alias Int64 = vec2<u32>;

fn joined(a: Int64) -> i64 {
    return i64((u64(a.y) << 32u) | u64(a.x));
}

fn halved(a: i64) -> Int64 {
    return Int64(u32(a), u32(a >> 32u));
}

fn add(a: Int64, b: Int64) -> Int64 {
    return halved(joined(a) + joined(b));
}

fn subtract(a: Int64, b: Int64) -> Int64 {
    return halved(joined(a) - joined(b));
}

fn is_less(a: Int64, b: Int64) -> bool {
    return joined(a) < joined(b);
}

fn shift_down(a: Int64, bits: u32) -> Int64 {
    return halved(joined(a) >> bits);
}

fn multiply(a: u32, b: u32) -> Int64 {
    return halved(i64(u64(a) * u64(b)));
}

fn multiply_signed(a: i32, b: i32) -> Int64 {
    return halved(i64(a) * i64(b));
}
