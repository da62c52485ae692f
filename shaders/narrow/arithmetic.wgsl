// 64-bit operations from 32-bit parts, since many adapters have nothing wider.

// The low word comes first. Signed values are in two's complement.
alias Int64 = vec2<u32>;

fn add(a: Int64, b: Int64) -> Int64 {
    let low = a.x + b.x;
    return Int64(low, a.y + b.y + u32(low < a.x));
}

fn subtract(a: Int64, b: Int64) -> Int64 {
    return Int64(a.x - b.x, a.y - b.y - u32(a.x < b.x));
}

// Signed.
fn is_less(a: Int64, b: Int64) -> bool {
    return (i32(a.y) < i32(b.y)) | ((a.y == b.y) & (a.x < b.x));
}

// Signed, by fewer than 32 bits.
fn shift_down(a: Int64, bits: u32) -> Int64 {
    return Int64((a.x >> bits) | ((a.y << 1u) << (31u - bits)), u32(i32(a.y) >> bits));
}

fn multiply(a: u32, b: u32) -> Int64 {
    let low = (a & 0xffffu) * (b & 0xffffu);
    let middle = (a >> 16u) * (b & 0xffffu) + (low >> 16u);
    let other = (a & 0xffffu) * (b >> 16u) + (middle & 0xffffu);
    return Int64(a * b, (a >> 16u) * (b >> 16u) + (middle >> 16u) + (other >> 16u));
}

fn multiply_signed(a: i32, b: i32) -> Int64 {
    let product = multiply(u32(a), u32(b));
    return Int64(product.x, product.y - u32((a >> 31u) & b) - u32((b >> 31u) & a));
}
