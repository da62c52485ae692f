// Exact 64-bit and 96-bit arithmetic, on the few operations that each tier has in `$arithmetic`.
//
// Floats only ever estimate a quotient or a root. An integer remainder then corrects it, so a
// driver's rounding never shows.

#export $arithmetic

alias Int96 = vec3<u32>;

const WORD = 4294967296.0;
// Lowers an estimate by more than WGSL lets conversion, division and multiplication raise it.
const UNDER = 1.0 - 1.0 / 524288.0;

fn negate_if(a: Int64, condition: bool) -> Int64 {
    return select(a, subtract(Int64(), a), condition);
}

fn is_negative(a: Int64) -> bool {
    return i32(a.y) < 0;
}

fn is_zero(a: Int64) -> bool {
    return (a.x | a.y) == 0u;
}

fn magnitude(a: Int64) -> Int64 {
    return negate_if(a, is_negative(a));
}

fn widen(a: i32) -> Int64 {
    return Int64(u32(a), u32(a >> 31u));
}

fn dot64(a: vec2<i32>, b: vec2<i32>) -> Int64 {
    return add(multiply_signed(a.x, b.x), multiply_signed(a.y, b.y));
}

fn cross64(a: vec2<i32>, b: vec2<i32>) -> Int64 {
    return subtract(multiply_signed(a.x, b.y), multiply_signed(a.y, b.x));
}

fn multiply96(a: Int64, b: u32) -> Int96 {
    let low = multiply(a.x, b);
    return Int96(low.x, add(multiply(a.y, b), Int64(low.y, 0u)));
}

fn add96(a: Int96, b: Int96) -> Int96 {
    let low = a.x + b.x;
    return Int96(low, add(add(a.yz, b.yz), Int64(u32(low < a.x), 0u)));
}

fn subtract96(a: Int96, b: Int96) -> Int96 {
    return Int96(a.x - b.x, subtract(subtract(a.yz, b.yz), Int64(u32(a.x < b.x), 0u)));
}

// By 1 to 31 bits.
fn shift_up96(a: Int96, bits: u32) -> Int96 {
    return (a << vec3(bits)) | (Int96(0u, a.xy) >> vec3(32u - bits));
}

// Signed, with wrapping.
fn scale96(a: Int96, b: i32) -> Int96 {
    let product = multiply96(a.xy, u32(b)) + Int96(0u, 0u, a.z * u32(b));
    return Int96(product.x, subtract(product.yz, select(Int64(), a.xy, b < 0)));
}

// Unsigned.
fn estimate(a: Int64) -> f32 {
    return f32(a.y) * WORD + f32(a.x);
}

struct Division {
    quotient: u32,
    remainder: Int64,
}

// For a quotient under 2¹⁸ and a divisor under 2³¹. Most GPUs have no integer divider.
fn divide_small(dividend: u32, divisor: u32) -> u32 {
    let quotient = u32(f32(dividend) * (UNDER / f32(divisor)));
    return quotient + u32(dividend - quotient * divisor >= divisor);
}

// For a quotient up to 2³¹ and a divisor under 2³¹. Each estimate settles 18 more bits.
fn divide(dividend: Int64, divisor: u32) -> Division {
    let inverse = UNDER / f32(divisor);
    let first = u32(estimate(dividend) * inverse);
    let rest = subtract(dividend, multiply(first, divisor));
    let second = u32(estimate(rest) * inverse);
    let remainder = rest.x - second * divisor;
    let short = u32(remainder >= divisor);
    return Division(first + second + short, Int64(remainder - short * divisor, 0u));
}

// As `divide`, for a signed dividend, and rounded toward minus infinity.
fn divide_floor(dividend: Int64, divisor: u32) -> i32 {
    // The complement of a negative n is −n − 1, whose quotient is the complement of n's.
    let sign = u32(i32(dividend.y) >> 31u);
    return i32(divide(dividend ^ Int64(sign), divisor).quotient ^ sign);
}

// For a quotient up to 2³¹ and a divisor up to 2⁶².
fn divide96(dividend: Int96, divisor: Int64) -> Division {
    let inverse = UNDER / estimate(divisor);
    let first = u32((estimate(dividend.yz) * WORD + f32(dividend.x)) * inverse);
    let rest = subtract96(dividend, multiply96(divisor, first));
    let second = u32((estimate(rest.yz) * WORD + f32(rest.x)) * inverse);
    let remainder = subtract(rest.xy, multiply96(divisor, second).xy);
    let short = !is_less(remainder, divisor);
    return Division(first + second + u32(short), select(remainder, subtract(remainder, divisor), short));
}

// Rounded down, for a value under 2³¹.
fn square_root_small(value: u32) -> u32 {
    let root = u32(sqrt(f32(value)) + 0.5);
    return root - u32(root * root > value);
}

// Rounded down, for a value under 2⁶².
fn square_root(value: Int64) -> u32 {
    let guess = max(u32(sqrt(estimate(value))), 1u);
    // One step of Newton's method on the exact residue leaves the root within 1.
    let residue = subtract(value, multiply(guess, guess));
    let step = i32(estimate(magnitude(residue)) / (2.0 * f32(guess)));
    var root = u32(i32(guess) + select(step, -step, is_negative(residue))) + 1u;
    for (var tries = 0; tries < 3; tries++) {
        root -= u32(is_less(value, multiply(root, root)));
    }
    return root;
}

// How many bits an unsigned value has. 0 has one.
fn bit_count(value: Int64) -> u32 {
    return select(firstLeadingBit(value.x | 1u) + 1u, firstLeadingBit(value.y | 1u) + 33u, value.y != 0u);
}

// The bits of a signed value that differ from its sign.
fn significant(value: Int64) -> Int64 {
    return value ^ Int64(u32(i32(value.y) >> 31u));
}

// How many bits to cut from values, whose `significant` bits are `merged`, to leave `bits` and a sign.
fn excess(merged: Int64, bits: u32) -> u32 {
    return max(bit_count(merged), bits) - bits;
}

// What is left of a signed value after such a cut.
fn narrowed(value: Int64, cut: u32) -> i32 {
    return i32(shift_down(value, cut).x);
}
