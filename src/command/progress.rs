//! The progress bar of validation.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use express_runtime::{Report, Store, ValidateOptions};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// The bar shows only after a while, and only on a terminal.
pub fn with_progress(store: &Store, options: ValidateOptions) -> Report {
    const PATIENCE: Duration = Duration::from_millis(500);
    let style =
        ProgressStyle::with_template("{bar:20} {percent:>3}% {wide_msg}").expect("the template is valid");
    let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr()).with_style(style);
    if bar.is_hidden() {
        return store.validate_with(&options);
    }
    // To touch the bar is to draw it, so the counts are kept apart until it is time.
    let start = Instant::now();
    let parts = Arc::new(Mutex::new((0, 1)));
    let shown = bar.clone();
    let counted = Arc::clone(&parts);
    let draw = move |rule: Option<&str>| {
        if start.elapsed() > PATIENCE {
            let (done, total) = *parts.lock().unwrap_or_else(PoisonError::into_inner);
            shown.update(|state| {
                state.set_len(total as u64);
                state.set_pos(done as u64);
            });
            if let Some(rule) = rule {
                shown.set_message(rule.to_owned());
            }
        }
    };
    let redraw = draw.clone();
    let options = options.on_running_rule(move |rule| draw(Some(rule))).on_progress(move |done, total| {
        *counted.lock().unwrap_or_else(PoisonError::into_inner) = (done, total);
        redraw(None);
    });
    let report = store.validate_with(&options);
    if start.elapsed() > PATIENCE {
        bar.finish_and_clear();
    }
    report
}
