package io.manyword.cli.delimited;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.Test;

class SpreadsheetWriterTest {
    @Test
    void formulasBecomeTextAndNumbersStayPlain() throws IOException {
        StringWriter out = new StringWriter();
        SpreadsheetWriter csv = new SpreadsheetWriter(out);
        for (String text : List.of("=1+1", "+1+1", "-1-1", "-1", "@A1", "\t=1", "'=1", "'t Hooft", "a;=1", "a,\"b\"")) {
            csv.text(text).number(new BigDecimal("-1E-8")).endRow();
        }
        assertThat(out.toString().lines())
                .allMatch(line -> line.endsWith(",-0.00000001"))
                .map(line -> line.substring(0, line.lastIndexOf(',')))
                .containsExactly(
                        "'=1+1",
                        "'+1+1",
                        "'-1-1",
                        "-1",
                        "'@A1",
                        "\"'\t=1\"",
                        "''=1",
                        "'t Hooft",
                        "\"a;=1\"",
                        "\"a,\"\"b\"\"\"");
    }
}
