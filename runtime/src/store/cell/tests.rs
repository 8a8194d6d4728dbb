use super::*;

/// Both sides of each limit of what fits in a cell.
fn samples(arena: &mut Arena) -> Vec<(Cell, String)> {
    let mut samples = Vec::new();
    let edge = 1 << (PAYLOAD_BITS - 1);
    for value in [0, -1, edge - 1, edge, 1 - edge, -edge, i64::MAX, i64::MIN] {
        samples.push((arena.integer(value), format!("Integer({value})")));
    }
    for name in [0, PAYLOAD, PAYLOAD + 1, u64::MAX] {
        samples.push((arena.name(name), format!("Name({name})")));
    }
    for length in [0, 1, SHORT, SHORT + 1] {
        let text = "x".repeat(length);
        samples.push((arena.text(&text), format!("Text({text:?})")));
        let items = vec![Cell::DERIVED; length];
        samples.push((arena.list(&items), format!("List({items:?})")));
    }
    samples.push((arena.typed(TypeId(7), Cell::UNSET), format!("Typed(TypeId(7), {:?})", Cell::UNSET)));
    samples.push((arena.labelled("A", Cell::UNSET), format!("Labelled(\"A\", {:?})", Cell::UNSET)));
    for token in [Token::Binary, Token::Item, Token::External, Token::Invalid] {
        samples.push((arena.token(token, "0F"), format!("Token({token:?}, \"0F\")")));
    }
    samples
}

#[test]
fn every_kind_of_value_comes_back_at_its_limits() {
    let mut arena = Arena::default();
    for (cell, expected) in samples(&mut arena) {
        assert_eq!(format!("{:?}", arena.value(cell)), expected);
    }
}

#[test]
fn values_keep_their_content_when_their_arena_moves_behind_another() {
    let mut piece = Arena::default();
    let (cells, expected): (Vec<_>, Vec<_>) = samples(&mut piece).into_iter().unzip();
    let first = piece.cells.len();
    piece.cells.extend(cells);

    let mut whole = Arena::default();
    whole.labelled("before", Cell::UNSET);
    let offset = whole.cells.len();
    whole.append(&piece);
    let moved = whole.cells[offset + first..].iter().map(|&cell| format!("{:?}", whole.value(cell)));
    assert_eq!(Vec::from_iter(moved), expected);
    assert!(whole.has_long_names);
}

#[test]
fn a_finite_real_keeps_its_bits_and_no_other_is_stored() {
    for real in [0.0, -0.0, f64::MAX, f64::MIN, f64::from_bits(1), -f64::from_bits(1)] {
        let arena = Arena::default();
        let Value::Real(back) = arena.value(Cell::real(real).unwrap()) else { panic!("{real}") };
        assert_eq!(back.to_bits(), real.to_bits());
    }
    assert_eq!([f64::NAN, -f64::NAN, f64::INFINITY, f64::NEG_INFINITY].map(Cell::real), [None; 4]);
}

#[test]
fn a_real_is_whole_only_where_it_stands_for_one_integer() {
    let whole = |real: f64| Cell::real(real).unwrap().whole_real();
    assert_eq!(
        [-3.0, 0.5, 9007199254740991.0, 9007199254740992.0].map(whole),
        [Some(-3), None, Some((1 << 53) - 1), None]
    );
    assert_eq!(Arena::default().integer(3).whole_real(), None);
}

#[test]
fn sameness_is_by_content_and_tells_the_zeros_apart() {
    let mut arena = Arena::default();
    let mut list_with = |real: f64| {
        let items = [arena.text("a"), arena.integer(i64::MAX), Cell::real(real).unwrap()];
        let list = arena.list(&items);
        arena.typed(TypeId(0), list)
    };
    let [first, same, other] = [0.0, 0.0, -0.0].map(&mut list_with);
    assert!(first != same && arena.is_same(first, same));
    assert!(!arena.is_same(first, other));
}

#[test]
fn references_are_found_inside_long_lists_and_typed_values() {
    let mut arena = Arena::default();
    let mut items = vec![Cell::UNSET; SHORT];
    items.push(arena.typed(TypeId(5), Cell::instance(InstanceId(2))));
    items.insert(0, Cell::instance(InstanceId(1)));
    let list = arena.list(&items);
    let mut found = Vec::new();
    arena.for_each_instance(list, &mut |id| found.push(id.0));
    assert_eq!(found, [1, 2]);
}
