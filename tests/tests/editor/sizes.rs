//! The size that the host is told, beside that of the editor's real window.

use consort_tests::host::Size;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{AtomEnum, PropMode};
use x11rb::wrapper::ConnectionExt;

use crate::child::{in_each_format, on_screen};
use crate::daw::{Daw, Place, SIZE};

/// Sets `Xft.dpi`, as a desktop does for its scale, or leaves it unset.
fn set_desktop_scale(scale: Option<f64>) {
    let (server, screen) = x11rb::connect(None).unwrap();
    let text = scale.map_or(String::new(), |scale| format!("Xft.dpi:\t{}\n", 96.0 * scale));
    let (root, resources) = (server.setup().roots[screen].root, AtomEnum::RESOURCE_MANAGER);
    let request = server.change_property8(
        PropMode::REPLACE,
        root,
        resources,
        AtomEnum::STRING,
        text.as_bytes(),
    );
    request.unwrap().check().unwrap();
}

/// Waits until the host's window, the editor's and the reported size are one, and gives it.
#[track_caller]
fn agreed_size(daw: &mut Daw, wanted: impl Fn(Size) -> bool) -> Size {
    let mut last = None;
    daw.run_until("the sizes to agree", |daw| {
        let (host, editor) = (daw.window.size(), daw.window.editor_size().unwrap());
        let reported = daw.host.plugin.editor_size();
        if last.replace([host, editor, reported]) != last {
            println!("host {host:?}, editor {editor:?}, reported {reported:?}");
        }
        host == editor && host == reported && wanted(host)
    });
    daw.window.size()
}

/// The size is right, and what is drawn has the same scale.
#[track_caller]
fn assert_scale(daw: &mut Daw, scale: f64) {
    let scaled = |place: Place| place.map(|points| (f64::from(points) * scale).round() as u32);
    agreed_size(daw, |size| size == scaled(SIZE));
    daw.wait_for_amber("the line under the Mixer tab", scaled([248, 44]), scaled([1, 4]));
}

fn open_at(desktop: Option<f64>, host: Option<f64>) -> Daw {
    println!("the desktop's scale is {desktop:?} and the host's {host:?}");
    set_desktop_scale(desktop);
    let mut daw = Daw::new();
    daw.open_editor(host);
    daw
}

#[test]
fn the_size_follows_the_desktops_scale() {
    on_screen([3840, 2160], || {
        for scale in [1.5, 2.0] {
            assert_scale(&mut open_at(Some(scale), None), scale);
        }
        // A host that passes the desktop's scale on does not square it.
        assert_scale(&mut open_at(Some(1.5), Some(1.5)), 1.5);
    });
}

#[test]
fn the_size_follows_the_hosts_scale_also_while_the_window_is_open() {
    on_screen([3840, 2160], || {
        let mut daw = open_at(None, Some(2.0));
        assert_scale(&mut daw, 2.0);
        for scale in [1.5, 1.0] {
            daw.host.plugin.set_editor_scale(scale);
            assert_scale(&mut daw, scale);
        }
    });
}

#[test]
fn the_first_size_fits_a_1080p_screen_at_150_percent() {
    const TITLE_BAR: u32 = 48;
    on_screen([1920, 1080], || {
        for (desktop, host) in [(Some(1.5), None), (None, Some(1.5))] {
            let [width, height] = agreed_size(&mut open_at(desktop, host), |_| true);
            assert!((SIZE[0]..=1920).contains(&width), "{width}");
            assert!((SIZE[1]..=1080 - TITLE_BAR).contains(&height), "{height}");
        }
    });
}

#[test]
fn the_corner_grip_resizes_the_hosts_window() {
    in_each_format(|| {
        let mut daw = Daw::with_editor();
        daw.input("mousemove 1187 767 mousedown 1");
        // Both places are on the grip, so it does not matter which of them a frame sees first.
        let mut places = ["1198 778", "1194 774"].into_iter().cycle();
        daw.run_until("a new size", |daw| {
            daw.input(&format!("mousemove {}", places.next().unwrap()));
            daw.window.size() != SIZE
        });
        daw.input("mousemove 1400 900");
        agreed_size(&mut daw, |[width, height]| {
            width.abs_diff(1408) < 24 && height.abs_diff(908) < 24
        });
        daw.input("mouseup 1");
    });
}

#[test]
fn a_size_from_the_host_is_taken_and_comes_back_with_the_project() {
    in_each_format(|| {
        let mut daw = Daw::with_editor();
        let taken = daw.host.plugin.resize_editor([1400, 910]);
        assert_eq!(taken, [1400, 910]);
        agreed_size(&mut daw, |size| size == taken);
        daw.host.plugin.close_editor();

        let mut reopened = Daw::new();
        reopened.host.load(&daw.host.save());
        reopened.open_editor(None);
        agreed_size(&mut reopened, |size| size == taken);
    });
}

#[test]
fn the_size_in_a_project_of_version_1_comes_back() {
    in_each_format(|| {
        let mut daw = Daw::new();
        assert!(daw.host.plugin.load(include_bytes!("../plugin/project-1.json")));
        daw.open_editor(None);
        agreed_size(&mut daw, |size| size == [1300, 850]);
    });
}

#[test]
fn a_zoom_resizes_the_window_marks_the_project_and_comes_back_with_it() {
    const MENU: Place = [1158, 24];
    const HALF: Place = [1158, 55];
    in_each_format(|| {
        let mut daw = Daw::with_editor();
        let covered = |daw: &Daw| daw.window.pixels([1140, 150], [40, 40]);
        let closed = covered(&daw);
        daw.click(MENU);
        daw.run_until("the menu", |daw| covered(daw) != closed);
        daw.click(HALF);
        assert_scale(&mut daw, 0.5);
        daw.run_until("the mark", |daw| daw.host.plugin.calls().dirty_marks() > 0);
        daw.host.plugin.close_editor();

        let mut reopened = Daw::new();
        reopened.host.load(&daw.host.save());
        reopened.open_editor(None);
        assert_scale(&mut reopened, 0.5);
    });
}
