package io.manyword.cli.delimited;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.manyword.cli.console.BadInputException;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;

class DelimitedFileTest {
    private static final String CLEAN = "full_name,sum\nZoë €,1234.5\n\"007\",-2\n";

    @TempDir
    Path directory;

    static Stream<Arguments> savedForms() {
        return Stream.of(
                saved("clean", CLEAN),
                saved("byte-order mark", "\ufeff" + CLEAN),
                arguments("UTF-16BE with mark", CLEAN.getBytes(UTF_16)),
                arguments("UTF-16LE with mark", ("\ufeff" + CLEAN).getBytes(UTF_16LE)),
                arguments("UTF-16LE", CLEAN.getBytes(UTF_16LE)),
                arguments("UTF-16BE", CLEAN.getBytes(UTF_16BE)),
                arguments("UTF-32LE with mark", ("\ufeff" + CLEAN).getBytes(Charset.forName("UTF-32LE"))),
                arguments("Windows-1252", CLEAN.getBytes(Charset.forName("windows-1252"))),
                saved("separate accents", Normalizer.normalize(CLEAN, Normalizer.Form.NFD)),
                saved("tabs", CLEAN.replace(',', '\t')),
                saved("decimal comma", CLEAN.replace(',', ';').replace("1234.5", "1.234,5")),
                saved("quoted decimal comma", CLEAN.replace("1234.5", "\"1\u00a0234,5\"")),
                saved("thousands comma", CLEAN.replace("1234.5", "\"1,234.5\"")),
                saved("exponent", CLEAN.replace("1234.5", "1.2345E+03")),
                saved("CRLF", CLEAN.replace("\n", "\r\n")),
                saved("CR, none at the end", CLEAN.strip().replace('\n', '\r')),
                saved("blank rows", CLEAN.replace("\n", "\n\n  \n,,\n")),
                saved("title", "\"Sums\" of 2024; all, of them\r\n\r\n" + CLEAN),
                saved("header spelling", CLEAN.replace("full_name,sum", " Full Name , \"SUM \"")),
                saved("trailing delimiter", CLEAN.replace("\n", ",\n")));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("savedForms")
    void everySavedFormGivesTheSameRows(String form, byte[] content) throws IOException {
        assertThat(read(content)).containsExactly("Zoë €=1234.5", "007=-2");
    }

    static Stream<Arguments> mistakes() {
        return Stream.of(
                arguments("", "is empty"),
                arguments("PK\3\4", "Save it as CSV"),
                arguments("name;sum\n", "has no column \"full_name\". Line 1 has \"name\", \"sum\""),
                arguments("full_name,Sum,SUM\n", "could be column 2 (\"Sum\") or column 3 (\"SUM\")"),
                arguments(
                        "Title\n\nfull_name,sum\n\"a\r\nb\",1\n\nc,n/a", "line 7, column 2 (\"sum\"): \"n/a\" is not"),
                arguments("full_name,sum\ra,1\rb,\r", "line 3, column 2 (\"sum\"): the number is missing"),
                arguments("full_name,sum\na,12,5\n", "line 2: the row has 3 values"),
                arguments("full_name,sum\na\n", "line 2: the row has 1 value,"),
                arguments("sum,full_name\n1,\"a\n2,b\n", "line 2: a quoted value is never closed"),
                arguments("full_name;sum\na;1,234\n", "1234 with --decimal point, but 1.234 with --decimal comma"),
                arguments("full_name;sum\na;1.234\n", "1.234 with --decimal point, but 1234 with --decimal comma"),
                arguments("full_name;sum\na;1.5\nb;2,5\n", "is a point, because line 2 has \"1.5\""),
                arguments("full_name;sum\na;1,23,4\n", "is not a number"),
                arguments("full_name;sum\na;1e999999999\n", "is not a number"),
                arguments(
                        "full_name,sum\nZo\u00c3\u00ab,1\nZo\u00eb,1\n", "line 3, column 1 (\"full_name\"): \"Zo?\""));
    }

    @ParameterizedTest
    @MethodSource("mistakes")
    void aMistakeIsNamedWithItsPlace(String bytes, String message) {
        assertThatThrownBy(() -> read(bytes.getBytes(ISO_8859_1)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void aLaterValueSettlesTheDecimalMark() throws IOException {
        assertThat(read(utf8("full_name;sum\na;1.234\nb;0,5\n"))).containsExactly("a=1234", "b=0.5");
        assertThat(read(utf8("full_name;sum\na;1.234\nb;0.500\n"))).containsExactly("a=1.234", "b=0.500");
    }

    @Test
    void aPointIsDecimalWhereCommasSeparateColumns() throws IOException {
        assertThat(read(utf8("full_name,sum\na,1.234\n"))).containsExactly("a=1.234");
    }

    @Test
    void optionsSettleWhatIsOpen() throws IOException {
        byte[] content = "full_name:sum\nfull_name:sum\nČech:1,234\n".getBytes(Charset.forName("windows-1250"));
        assertThat(read(content, "--delimiter=:", "--decimal=comma", "--encoding=windows-1250", "--header-line=2"))
                .containsExactly("Čech=1.234");
    }

    @Test
    void twoPossibleDelimitersAreNotGuessedAt() throws IOException {
        Path path = Files.writeString(directory.resolve("in.csv"), "key,a;key\n");
        assertThatThrownBy(() -> DelimitedFile.open(path, List.of("key"), new ReadingOptions()))
                .hasMessageContaining("at comma or at semicolon. Say which with --delimiter");
    }

    @Test
    void aRowMayBeAsLongAsTheLimitAndNoLonger() throws IOException {
        RowLimit limit = RowLimit.forHeap(32 << 20);
        String name = "x".repeat(limit.characters() - 2);
        RecordParser records = new RecordParser(new StringReader(name + ",1\n" + name + ",10\n"), ',', limit);
        assertThat(records.next()).containsExactly(name, "1");
        assertThatThrownBy(records::next).hasMessageContainingAll("longer than the limit of 1,398,101", "-Xmx4g");
        assertThat(RowLimit.forHeap(3_500L << 20).characters()).isGreaterThan(2 * (64 << 20));
    }

    @Test
    void anEndlessRowIsRefusedWithoutReadingOn() {
        Reader endless = new Reader() {
            @Override
            public int read(char[] buffer, int offset, int length) {
                Arrays.fill(buffer, offset, offset + length, ',');
                return length;
            }

            @Override
            public void close() {}
        };
        assertThatThrownBy(() -> new RecordParser(endless, ',', RowLimit.AT_TOP).next())
                .hasMessageContaining("longer than the limit");
    }

    @Test
    void aChangeBetweenPassesIsNoticed() throws IOException {
        Path path = Files.writeString(directory.resolve("in.csv"), CLEAN);
        DelimitedFile file = DelimitedFile.open(path, List.of("sum"), new ReadingOptions());
        Files.writeString(path, CLEAN + "more,1\n");
        assertThatThrownBy(() -> file.forEachRow(row -> {})).hasMessageContaining("changed while it was being read");
        assertThat(read(Files.readAllBytes(path))).as("another try").hasSize(3);
    }

    private List<String> read(byte[] content, String... options) throws IOException {
        ReadingOptions reading = CommandLine.populateCommand(new ReadingOptions(), options);
        Path path = Files.write(directory.resolve("in.csv"), content);
        DelimitedFile file = DelimitedFile.open(path, List.of("full_name", "sum"), reading);
        Column name = file.column("full_name");
        DecimalColumn sums = file.decimals(file.column("sum"));
        file.forEachRow(sums::observe);
        List<String> rows = new ArrayList<>();
        file.forEachRow(row -> rows.add(row.name(name) + "=" + sums.read(row).toPlainString()));
        return rows;
    }

    private static Arguments saved(String form, String text) {
        return arguments(form, utf8(text));
    }

    private static byte[] utf8(String text) {
        return text.getBytes(UTF_8);
    }
}
