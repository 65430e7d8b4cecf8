package io.manyword.engine.rows;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;

class OutOfLineTest {
    /** The default of HotSpot's FreqInlineSize. */
    private static final int LONGEST_INLINED = 325;

    @Test
    void everyStepPassesThroughAMethodTooLongToInline() {
        StringWriter listing = new StringWriter();
        PrintWriter output = new PrintWriter(listing);
        String classFile = OutOfLine.class.getResource("OutOfLine.class").toString();
        ToolProvider.findFirst("javap").orElseThrow().run(output, output, "-c", classFile);

        Matcher end = Pattern.compile("(?s) R take\\(.*?(\\d+): areturn").matcher(listing.toString());
        assertThat(end.find()).as(listing.toString()).isTrue();
        assertThat(Integer.parseInt(end.group(1))).isGreaterThan(LONGEST_INLINED);
    }
}
