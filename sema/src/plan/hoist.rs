//! A `QUERY` over an extent that stands inside a loop or another `QUERY`, and depends on nothing
//! there, becomes a function without parameters, whose result is remembered.

use super::helpers::Purpose;
use super::{Owner, Planner};
use crate::ir::{Expr, Node, NodeMut, Statement};

const SUBSET: Purpose = Purpose { suffix: "subset", remarks: "A part of `{}` that is the same every time." };

pub(super) fn run(planner: &mut Planner) {
    planner.for_each_body(|planner, owner, body| hoist(planner, owner, body, false));
}

fn hoist(planner: &mut Planner, owner: &Owner, mut code: NodeMut, is_repeated: bool) {
    if let NodeMut::Expr(query @ Expr::Query(..)) = code.reborrow()
        && is_repeated
        && query.node().any(&mut |node| matches!(node, Node::Expr(Expr::Extent(_))))
        && query.node().depends_only_on(&[])
    {
        let function = planner.remembered_helper(owner, SUBSET, &[], vec![Statement::Return(query.take())]);
        *query = Expr::Call(function, Vec::new());
        return;
    }
    let repeats = matches!(
        code,
        NodeMut::Expr(Expr::Query(..)) | NodeMut::Statement(Statement::Loop(..) | Statement::Each(..))
    );
    code.for_each_child(&mut |child| {
        let is_body = matches!(child, NodeMut::Test(_) | NodeMut::Block(_));
        hoist(planner, owner, child, is_repeated || repeats && is_body);
    });
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::{NODE, occurrences};

    fn hoisted(rule: &str) -> usize {
        occurrences(&format!("{NODE} RULE r FOR (node, frame); WHERE w : {rule}; END_RULE;"), "r.w.subset")
    }

    #[test]
    fn only_a_repeated_query_that_never_changes_is_hoisted() {
        assert_eq!(hoisted("EXISTS(QUERY(x <* node | x.n = SIZEOF(QUERY(y <* frame | y.n > 0))))"), 1);
        assert_eq!(hoisted("EXISTS(QUERY(x <* node | x.n = SIZEOF(QUERY(y <* frame | y.n > x.n))))"), 0);
        assert_eq!(hoisted("EXISTS(QUERY(x <* QUERY(y <* frame | y.n > 0) | x.n = 1))"), 0);
    }
}
