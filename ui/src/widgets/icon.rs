//! Icons, drawn on a grid from -6 to 6 so that no font has to have them.

use egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, vec2};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Icon {
    Play,
    Pause,
    Rewind,
    Loop,
    Locked,
    Unlocked,
    Drum,
    Up,
    Down,
    Left,
    Right,
    Close,
    Add,
    Reload,
    Search,
    Folder,
    Swap,
    Warning,
    Info,
    Grip,
    Undo,
    Redo,
    Star,
}

impl Icon {
    pub(crate) fn paint(self, painter: &Painter, centre: Pos2, color: Color32) {
        let stroke = Stroke::new(1.4, color);
        let at = |&(x, y): &(f32, f32)| centre + vec2(x, y);
        let line = |points: &[(f32, f32)]| {
            painter.line(points.iter().map(at).collect(), stroke);
        };
        let outline = |points: &[(f32, f32)]| {
            painter.add(Shape::closed_line(points.iter().map(at).collect(), stroke));
        };
        let fill = |points: &[(f32, f32)]| {
            painter.add(Shape::convex_polygon(
                points.iter().map(at).collect(),
                color,
                Stroke::NONE,
            ));
        };
        let block = |min, max| {
            painter.rect_filled(Rect::from_min_max(at(&min), at(&max)), 1.0, color);
        };
        // Degrees run clockwise from the right.
        let arc = |(x, y): (f32, f32), (rx, ry): (f32, f32), from: f32, to: f32| {
            let angles = (0..=20).map(|n| egui::lerp(from..=to, n as f32 / 20.0).to_radians());
            line(&angles.map(|a| (x + rx * a.cos(), y + ry * a.sin())).collect::<Vec<_>>());
        };
        match self {
            Self::Play => fill(&[(-3.5, -6.0), (6.0, 0.0), (-3.5, 6.0)]),
            Self::Pause => {
                block((-4.0, -5.0), (-1.0, 5.0));
                block((1.0, -5.0), (4.0, 5.0));
            }
            Self::Rewind => {
                block((-5.0, -5.0), (-3.0, 5.0));
                fill(&[(5.0, -5.0), (5.0, 5.0), (-3.0, 0.0)]);
            }
            Self::Loop => {
                line(&[(-6.0, 1.0), (-6.0, -2.0), (-4.5, -3.5), (3.0, -3.5)]);
                fill(&[(2.5, -6.5), (6.5, -3.5), (2.5, -0.5)]);
                line(&[(6.0, -1.0), (6.0, 2.0), (4.5, 3.5), (-3.0, 3.5)]);
                fill(&[(-2.5, 6.5), (-6.5, 3.5), (-2.5, 0.5)]);
            }
            Self::Locked | Self::Unlocked => {
                block((-4.0, -1.0), (4.0, 5.0));
                let x = if self == Self::Locked { 0.0 } else { 4.0 };
                arc((x, -2.0), (2.4, 3.2), 160.0, 380.0);
            }
            Self::Drum => {
                arc((0.0, -2.5), (5.5, 2.3), 0.0, 360.0);
                arc((0.0, 2.8), (5.5, 2.3), 0.0, 180.0);
                for (x, y) in [(-5.5, -2.5), (-2.0, -0.4), (2.0, -0.4), (5.5, -2.5)] {
                    line(&[(x, y), (x, y + 5.3)]);
                }
            }
            Self::Up => line(&[(-4.0, 2.0), (0.0, -2.0), (4.0, 2.0)]),
            Self::Down => line(&[(-4.0, -2.0), (0.0, 2.0), (4.0, -2.0)]),
            Self::Left => line(&[(2.0, -4.0), (-2.0, 0.0), (2.0, 4.0)]),
            Self::Right => line(&[(-2.0, -4.0), (2.0, 0.0), (-2.0, 4.0)]),
            Self::Close => {
                line(&[(-4.0, -4.0), (4.0, 4.0)]);
                line(&[(4.0, -4.0), (-4.0, 4.0)]);
            }
            Self::Add => {
                line(&[(-4.5, 0.0), (4.5, 0.0)]);
                line(&[(0.0, -4.5), (0.0, 4.5)]);
            }
            Self::Reload => {
                arc((0.0, 0.0), (4.8, 4.8), 25.0, 320.0);
                fill(&[(6.0, -6.0), (6.0, -1.0), (1.0, -1.0)]);
            }
            Self::Search => {
                painter.circle_stroke(at(&(-1.0, -1.0)), 3.8, stroke);
                line(&[(2.0, 2.0), (5.5, 5.5)]);
            }
            Self::Folder => {
                outline(&[
                    (-6.0, -4.5),
                    (-2.0, -4.5),
                    (-0.5, -2.5),
                    (6.0, -2.5),
                    (6.0, 4.5),
                    (-6.0, 4.5),
                ]);
            }
            Self::Swap => {
                line(&[(-5.0, -2.5), (2.0, -2.5)]);
                fill(&[(1.5, -5.5), (5.5, -2.5), (1.5, 0.5)]);
                line(&[(5.0, 2.5), (-2.0, 2.5)]);
                fill(&[(-1.5, 5.5), (-5.5, 2.5), (-1.5, -0.5)]);
            }
            Self::Warning => {
                outline(&[(0.0, -6.5), (7.0, 5.5), (-7.0, 5.5)]);
                line(&[(0.0, -2.5), (0.0, 1.3)]);
                painter.circle_filled(at(&(0.0, 3.2)), 0.9, color);
            }
            Self::Info => {
                painter.circle_stroke(centre, 6.3, stroke);
                line(&[(0.0, -0.8), (0.0, 3.5)]);
                painter.circle_filled(at(&(0.0, -2.9)), 0.9, color);
            }
            Self::Undo | Self::Redo => {
                let way = if self == Self::Undo { 1.0 } else { -1.0 };
                line(&[(-2.5 * way, -2.5), (1.5 * way, -2.5)]);
                arc((1.5 * way, 1.2), (3.9 * way, 3.7), -90.0, 90.0);
                line(&[(1.5 * way, 4.9), (-2.0 * way, 4.9)]);
                fill(&[(-2.0 * way, -6.0), (-6.5 * way, -2.5), (-2.0 * way, 1.0)]);
            }
            Self::Star => {
                let point = |step: u8| {
                    let radius = if step.is_multiple_of(2) { 6.2 } else { 2.7 };
                    let angle = (36.0 * f32::from(step)).to_radians();
                    (radius * angle.sin(), 0.4 - radius * angle.cos())
                };
                // Each ray is convex, and they meet in the middle.
                for tip in (2..=10).step_by(2) {
                    fill(&[point(tip - 1), point(tip), point(tip + 1), point(tip + 5)]);
                }
            }
            Self::Grip => {
                line(&[(-4.0, 4.0), (4.0, -4.0)]);
                line(&[(0.5, 4.0), (4.0, 0.5)]);
            }
        }
    }
}
