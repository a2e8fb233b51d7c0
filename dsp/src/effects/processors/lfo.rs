//! Low-frequency oscillators. Phases are in turns, and waves go from -1 to 1.

const TURN: f32 = 4_294_967_296.0;

/// A whole number, which keeps slow rates exact and wraps by itself.
#[derive(Clone, Copy, Default)]
pub struct Phase(pub u32);

impl Phase {
    /// A negative frequency turns backwards.
    #[inline(always)]
    pub fn advance(&mut self, hz: f32, rate: f32) -> f32 {
        self.0 = self.0.wrapping_add_signed((hz * (TURN / rate)) as i32);
        self.turns()
    }

    #[inline(always)]
    pub fn turns(self) -> f32 {
        (self.0 >> 8) as f32 * (256.0 / TURN)
    }
}

/// Of a number that is not negative.
#[inline(always)]
pub fn fraction(turns: f32) -> f32 {
    turns - turns as i32 as f32
}

#[inline(always)]
pub fn triangle(turns: f32) -> f32 {
    4.0 * (fraction(turns + 0.75) - 0.5).abs() - 1.0
}

/// To one part in 10,000.
#[inline(always)]
pub fn sine(turns: f32) -> f32 {
    let x = triangle(turns);
    let square = x * x;
    x * (1.570_3 + square * (-0.642_1 + square * 0.071_8))
}

#[derive(Clone, Copy, PartialEq)]
pub enum Wave {
    Triangle,
    Square,
    Sine,
    RisingSaw,
    FallingSaw,
}

impl Wave {
    #[inline(always)]
    pub fn at(self, turns: f32) -> f32 {
        match self {
            Self::Triangle => triangle(turns),
            Self::Square => 1f32.copysign(0.5 - fraction(turns)),
            Self::Sine => sine(turns),
            Self::RisingSaw => 2.0 * fraction(turns) - 1.0,
            Self::FallingSaw => 1.0 - 2.0 * fraction(turns),
        }
    }
}
