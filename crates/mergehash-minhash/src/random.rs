//! Random numbers that are the same, bit for bit, on every platform.
//!
//! Only operations that IEEE 754 rounds exactly appear here (Rust never fuses a multiplication with
//! an addition), so neither the system's maths library nor the vector width has a say.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2};

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

use crate::hash_bytes;

/// The stream from which one family draws its parameters.
pub(crate) struct Random(Xoshiro256PlusPlus);

impl Random {
    /// Families with the same seed still get unrelated streams.
    pub(crate) fn new(family: &str, seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(hash_bytes(family) ^ seed))
    }

    pub(crate) fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// An odd multiplier and an addend.
    pub(crate) fn affine(&mut self) -> (u32, u32) {
        let word = self.word();
        (word as u32 | 1, (word >> 32) as u32)
    }

    pub(crate) fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.word()) * bound as u128) >> 64) as usize
    }

    /// Uniform on (0, 1), and never exactly a half.
    pub(crate) fn uniform(&mut self) -> f64 {
        ((self.word() >> 12) as f64 + 0.5) / (1_u64 << 52) as f64
    }

    /// Standard normal, by Marsaglia's polar method.
    pub(crate) fn normal(&mut self) -> f64 {
        let (x, y) = self.in_disk();
        let square = x * x + y * y;
        x * (-2.0 * f64::from(ln(square as f32)) / square).sqrt()
    }

    /// Standard Cauchy: the tangent of a uniform angle.
    pub(crate) fn cauchy(&mut self) -> f64 {
        let (x, y) = self.in_disk();
        x / y
    }

    fn in_disk(&mut self) -> (f64, f64) {
        loop {
            let (x, y) = (2.0 * self.uniform() - 1.0, 2.0 * self.uniform() - 1.0);
            if x * x + y * y < 1.0 {
                return (x, y);
            }
        }
    }
}

/// Uniform on [1, 2), from the high bits of a hash.
#[inline(always)]
pub(crate) fn one_to_two(hash: u32) -> f32 {
    f32::from_bits(1.0_f32.to_bits() | hash >> 9)
}

/// Uniform on (0, 1), from the high bits of a hash.
#[inline(always)]
pub(crate) fn unit(hash: u32) -> f32 {
    one_to_two(hash) - (1.0 - f32::EPSILON / 2.0)
}

/// The natural logarithm of a positive, normal number, without branches.
#[inline(always)]
pub(crate) fn ln(x: f32) -> f32 {
    // Split x into 2^exponent · m with m in [√½, √2), where the series of 2 artanh(s) is short.
    let shifted = x.to_bits().wrapping_sub(FRAC_1_SQRT_2.to_bits());
    let exponent = (shifted as i32 >> 23) as f32;
    let m = f32::from_bits((shifted & 0x007f_ffff).wrapping_add(FRAC_1_SQRT_2.to_bits()));
    let s = (m - 1.0) / (m + 1.0);
    let z = s * s;
    exponent * LN_2 + s * (2.0 + z * (2.0 / 3.0 + z * (2.0 / 5.0 + z * (2.0 / 7.0))))
}

/// The natural logarithm of any positive, finite `f64`, to the precision of an `f32`.
#[inline(always)]
pub(crate) fn ln_wide(x: f64) -> f32 {
    let (x, bias) =
        if x < f64::MIN_POSITIVE { (x * (1_u64 << 60) as f64, 1083) } else { (x, 1023) };
    let exponent = (x.to_bits() >> 52) as i32 - bias;
    let mantissa = f64::from_bits(1.0_f64.to_bits() | x.to_bits() & ((1 << 52) - 1));
    exponent as f32 * LN_2 + ln(mantissa as f32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logarithms_agree_with_the_standard_library() {
        for bits in (f32::MIN_POSITIVE.to_bits()..f32::MAX.to_bits()).step_by(10_007) {
            let x = f32::from_bits(bits);
            let exact = f64::from(x).ln();
            assert!((f64::from(ln(x)) - exact).abs() <= 4e-7 * exact.abs(), "{x}");
        }
        for x in [5e-324, 1e-310, f64::MIN_POSITIVE, 1e-40, 0.3, 1.0, 7.0, 1e40, f64::MAX] {
            assert!((f64::from(ln_wide(x)) - x.ln()).abs() <= 4e-7 * x.ln().abs(), "{x}");
        }
    }

    #[test]
    fn unit_excludes_both_ends() {
        assert!(unit(0) > 0.0 && unit(u32::MAX) < 1.0);
    }
}
