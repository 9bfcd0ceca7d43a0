use super::{ask, error};

#[test]
fn a_table_is_read_however_it_was_saved() {
    let forms = [
        "name,n\nal,1\nbo,2\n",
        "\u{feff}\"Name\";\"N\"\r\n\"al\";1\r\n;\r\n\"bo\";2",
        "n\tname\n1\tal\n\n2\tbo\textra\n",
        "name | n\nal   | 1\nbo   | 2\n",
        "Orders, March\n\nname, n\nal, 1\n# a remark\nbo, 2\n",
        "Report,Orders\n,\nname,n\nal,1\nbo,2\n",
        "sep=;\nname;n\nal;1\nbo;2\n\x1a",
        "# made today\n#name,n\nal,1\nbo,2\n",
        ",name,n\n0,al,1\n,name,n\n1,bo,2\n",
        "#separator \\x09\n#fields\tname\tn\n#types\ts\tc\nal\t1\nbo\t2\n#close\tx\n",
        "#Version: 1.0\n#Fields: n name\n1 al\n#Fields: n name\n2 \"bo\"\n",
        "#Fields: n name\n1\tal\n2\tbo\n",
    ];
    for text in forms {
        assert_eq!(ask(text, &[], "name,n"), "al|1 bo|2", "{text}");
        assert_eq!(ask(text, &["name=bo"], "n"), "2", "{text}");
    }
}

#[test]
fn cells() {
    assert_eq!(
        ask("a,b\n\"x,\n\"\"y\"\"\",1\n5\" disk,2\n#f00,3\nshort\n", &[], "a,b"),
        r#"x,\n"y"|1 5" disk|2 #f00|3 short|-"#
    );
    assert_eq!(ask("a\tb\n\"open\t1\n\"x\" y\t2\n", &[], "a,b"), r#""open|1 "x" y|2"#);
    assert_eq!(ask("a,A\n1,2\n", &[], "A,a"), "2|1");
    assert_eq!(ask("id\n1\n2\n", &["id>1"], "id"), "2");
}

#[test]
fn decimal_marks() {
    assert_eq!(ask("a;n\nx;1.200,50\ny;1.100\nz;999,9\n", &["n>1000"], "a"), "x y");
    assert_eq!(ask("a;n\nx;1,200\ny;1.100\nz;3\n", &["n<2"], "a"), "x y");
    assert_eq!(ask("a,n\nx,\"1,200\"\ny,1.100\nz,\"$1,000.50\"\n", &["n>1000"], "a"), "x z");
}

#[test]
fn a_vcf_has_its_columns_and_the_keys_of_its_info() {
    let text = "##fileformat=VCFv4.3\n##INFO=<ID=DP,Number=1>\n#CHROM\tPOS\tINFO\n1\t5\tAF=1;DP=9\n2\t6\tDP=30\n";
    assert_eq!(ask(text, &["DP>10"], "chrom,POS"), "2|6");
}

#[test]
fn a_log_is_no_table() {
    let logs = [
        "2026-03-02 10:00:00,123 from 10.0.0.1\n2026-03-02 10:00:01,456 from 10.0.0.2\n",
        "ERROR no route, dropping 10.0.0.1\nERROR no route, dropping 10.0.0.2\n",
        "INFO|web|10.0.0.1\nWARN|db|10.0.0.2\n",
    ];
    for text in logs {
        assert_eq!(ask(text, &[], "@ip"), "10.0.0.1 10.0.0.2");
    }
    assert_eq!(
        ask("disk full, retrying\nno route, retrying\n", &[], "@shape"),
        "disk full, retrying no route, retrying"
    );
}

#[test]
fn what_cannot_be_read_is_named() {
    assert!(error("a,b,c\r1,2,\"x\ny\"\r3,4,5\r", &["c"], "a").contains("CR alone"));
    assert_eq!(ask("a,\"b\rc\"\n1,2\n", &[], "a"), "1");
    assert!(error("name,total\na,1\n", &["totl>0"], "name").contains("'name', 'total'"));
    assert!(error("key,value\nlevel,3\n", &[], "level").contains("'key', 'value'"));
    assert!(error("a,b\n1,\"x\n2,y\n3,\"z\"\n", &[], "a").contains("quote"));
    assert!(error("a,b\r1,2\r", &[], "a").contains("CR"));
    assert!(error("#Fields: a b\n1 2\n#Fields: b a\n2 1\n", &[], "a").contains("columns change"));
}
