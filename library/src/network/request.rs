//! One GET, in which the user's permission is checked before every hop.

use std::io::ErrorKind;
use std::sync::Arc;
use std::time::Duration;

use ureq::http::Response;
use ureq::tls::TlsConfig;
use ureq::{Agent, Body};
use url::{Host, Url};

use super::cache::Validators;
use crate::Settings;
use crate::state::Ticket;

const MAX_REDIRECTS: usize = 5;
const MAX_BODY_TIME: Duration = Duration::from_secs(600);

pub(super) enum Fault {
    NotAllowed(String),
    /// The server is unreachable or broken, so a cached copy may stand in.
    Away(String),
    Refused(String),
}

impl Fault {
    pub fn cut_short() -> Self {
        Self::Away("the download was cut short".into())
    }
}

impl From<ureq::Error> for Fault {
    fn from(error: ureq::Error) -> Self {
        match error {
            ureq::Error::Timeout(_) => Self::Away("the server timed out".into()),
            ureq::Error::Io(error) if error.kind() == ErrorKind::UnexpectedEof => Self::cut_short(),
            ureq::Error::Io(error) => Self::Away(format!("the connection failed: {error}")),
            error => Self::Away(format!("the request failed: {error}")),
        }
    }
}

/// Whether an entry names the URL's host, and its port too if the entry has one.
fn is_allowed(url: &Url, allowed_hosts: &[String]) -> bool {
    let Some(host) = url.host().map(|host| host.to_owned()) else { return false };
    let names_it = |name: &str| {
        Host::parse(name).or_else(|_| Host::parse(&format!("[{name}]"))).is_ok_and(|n| n == host)
    };
    allowed_hosts.iter().map(|entry| entry.trim()).any(|entry| {
        let with_port = |(name, port): (&str, &str)| {
            !name.ends_with(':')
                && names_it(name)
                && port.parse().ok() == url.port_or_known_default()
        };
        names_it(entry) || entry.rsplit_once(':').is_some_and(with_port)
    })
}

/// The last URL and its response, or `None` if the server says that the copy is current.
pub(super) fn get(
    url: &Url,
    copy: Option<&Validators>,
    settings: &Settings,
    ticket: &Ticket,
) -> Result<Option<(Url, Response<Body>)>, Fault> {
    let agent = agent(settings);
    let stopper = agent.clone();
    ticket.on_cancel(move || stopper.shutdown());

    let mut url = url.clone();
    for _ in 0..=MAX_REDIRECTS {
        if !matches!(url.scheme(), "http" | "https") {
            return Err(Fault::Refused(format!("it redirects to a {} URL", url.scheme())));
        }
        if !is_allowed(&url, &settings.allowed_hosts) {
            return Err(Fault::NotAllowed(url.host_str().unwrap_or_default().to_owned()));
        }
        // With no user part, no parser can read another host out of the URL.
        let _ = (url.set_username(""), url.set_password(None));
        url.set_fragment(None);

        let mut request = agent.get(url.as_str());
        if let Some(copy) = copy.filter(|copy| copy.url == url.as_str()) {
            if let Some(etag) = &copy.etag {
                request = request.header("if-none-match", etag);
            }
            if let Some(date) = &copy.last_modified {
                request = request.header("if-modified-since", date);
            }
        }
        let response = request.call()?;
        let status = response.status();
        match status.as_u16() {
            200 | 203 => return Ok(Some((url, response))),
            304 => return Ok(None),
            301..=303 | 307 | 308 => {
                let next = header(&response, "location").and_then(|next| url.join(&next).ok());
                url = next.ok_or_else(|| Fault::Refused("it redirects to nowhere".into()))?;
            }
            429 | 500.. => return Err(Fault::Away(format!("the server answered {status}"))),
            _ => return Err(Fault::Refused(format!("the server answered {status}"))),
        }
    }
    Err(Fault::Refused(format!("it redirects more than {MAX_REDIRECTS} times")))
}

pub(super) fn header(response: &Response<Body>, name: &str) -> Option<String> {
    Some(response.headers().get(name)?.to_str().ok()?.to_owned())
}

/// Name resolution has no time-out here: ureq would leave a thread behind for it, which must not
/// outlive a plugin's code.
fn agent(settings: &Settings) -> Agent {
    let patience = Some(Duration::from_secs(settings.timeout_seconds.max(1).into()));
    #[allow(
        deprecated,
        reason = "it lacks post-quantum key exchange, which public files do not need"
    )]
    let crypto = Arc::new(rustls::crypto::ring::default_provider());
    Agent::config_builder()
        .tls_config(TlsConfig::builder().unversioned_rustls_crypto_provider(crypto).build())
        .proxy(None)
        .max_redirects(0)
        .max_idle_connections(0)
        .http_status_as_error(false)
        .user_agent(concat!("Consort/", env!("CARGO_PKG_VERSION")))
        .timeout_connect(patience)
        .timeout_send_request(patience)
        .timeout_recv_response(patience)
        .timeout_per_read(patience)
        .timeout_recv_body(Some(MAX_BODY_TIME))
        .build()
        .new_agent()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_allows_exactly_its_host_and_port() {
        let allows = |entry: &str, url| is_allowed(&Url::parse(url).unwrap(), &[entry.to_owned()]);
        assert!(allows("Banks.Example", "https://banks.example:8443/a"));
        assert!(allows("banks.example:443", "https://BANKS.example/a"));
        assert!(allows("::1", "http://[::1]:81/a") && allows("[::1]:81", "http://[::1]:81/a"));
        assert!(!allows("banks.example:80", "http://banks.example:81/a"));
        assert!(!allows("banks.example", "http://sub.banks.example/a"));
        assert!(!allows("banks.example", "http://banks.example.org/a"));
        assert!(!allows("banks.example", "http://banks.example@other.example/a"));
        assert!(!allows("", "http://banks.example/a") && !allows("*", "http://banks.example/a"));
    }
}
