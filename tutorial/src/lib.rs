express_runtime::include_schema!("plant");
