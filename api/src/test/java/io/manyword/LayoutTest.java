package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LayoutTest {
    @Test
    void parserAndBuilderAgreeOnEveryType() {
        Layout built = Layout.builder()
                .longField("a")
                .intField("b")
                .doubleField("c")
                .booleanField("d")
                .decimalField("größe", 2)
                .textField("名前", 5)
                .bytesField("g_1", 7)
                .build();
        Layout parsed =
                Layout.parse(" a : LONG,b:int,\n c:double, d:boolean, größe:decimal( 2 ), 名前:text (5), g_1:bytes(7)");

        assertThat(parsed).isEqualTo(built).hasSameHashCodeAs(built).isEqualTo(Layout.parse(built.toString()));
        assertThat(built).hasToString("a:long, b:int, c:double, d:boolean, größe:decimal(2), 名前:text(5), g_1:bytes(7)");
        assertThat(built.fields()).extracting(Field::name).containsExactly("a", "b", "c", "d", "größe", "名前", "g_1");
        assertThat(built.decimalField("größe").scale()).isEqualTo(2);
        assertThat(built.textField("名前").capacity()).isEqualTo(5);
    }

    @Test
    void namesTypesSizesAndOrderAllCount() {
        assertThat(Layout.parse("a:long, b:text(4)"))
                .isNotIn(
                        Layout.parse("b:text(4), a:long"),
                        Layout.parse("A:long, b:text(4)"),
                        Layout.parse("a:double, b:text(4)"),
                        Layout.parse("a:long, b:text(5)"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                        | is not a field
            a                         | is not a field
            a:long,                   | is not a field
            a:long:int                | is not a field
            :long                     | cannot name a field
            a b:long                  | cannot name a field
            a:float                   | is not a field type
            a:string                    | is not a field type
            a:text(99999999999)       | is not a field type
            a:long, a:int             | two fields named a
            a:decimal(-1)             | from 0 to 18, but is -1
            a:decimal(19)             | from 0 to 18, but is 19
            a:text(0)                 | from 1 to 65536, but is 0
            a:bytes(65537)            | from 1 to 65536, but is 65537
            a:bytes(65536), b:boolean | 65537 bytes, but the limit is 65536
            """)
    void badTextIsRefusedWithTheReason(String text, String reason) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Layout.parse(text))
                .withMessageContaining(reason);
    }

    @Test
    void namesAndFieldCountsHaveLimits() {
        Layout.Builder builder = Layout.builder();
        assertThatIllegalArgumentException().isThrownBy(builder::build).withMessageContaining("at least one field");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder.longField("n".repeat(65)))
                .withMessageContaining("1 to 64");

        IntStream.range(0, 1024).forEach(i -> builder.longField("%064d".formatted(i)));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder.longField("more"))
                .withMessageContaining("at most 1024 fields");
        assertThat(builder.build().fields()).hasSize(1024);
    }

    @Test
    void lookUpChecksNameAndType() {
        Layout layout = Layout.parse("a:int");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> layout.intField("b"))
                .withMessageContaining("\"a:int\" has no field \"b\"");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> layout.longField("a"))
                .withMessageContaining("has type int, not long");
    }
}
