package io.manyword.jvm.orderbook;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The files here are made up. */
class LobsterReplayTest {
    /** Orders 5 and 25 are never added. The first has 70 shares, and the second comes before order 30. */
    private static final String MESSAGES = """
            34200.1,1,10,100,990000,1
            34200.2,1,20,50,990000,1
            34200.3,5,0,7,995000,-1
            34200.4,1,30,10,980000,1
            34200.5,2,5,30,1010000,-1
            34200.6,4,10,100,990000,1
            34200.7,7,0,0,-1,-1
            34200.8,3,25,8,1000000,-1
            34200.9,4,5,40,1010000,-1
            34201,3,20,50,990000,1
            """;

    private static final List<String> STATES = List.of(
            "1010000,70,990000,100",
            "1010000,70,990000,150",
            "1000000,8,990000,150",
            "1000000,8,990000,50",
            "1010000,40,990000,50",
            "9999999999,0,990000,50",
            "9999999999,0,980000,10");

    @TempDir
    Path directory;

    @Test
    void printsEachNewStateOfTheTop() throws IOException {
        assertThat(Example.outputOf("replay", write(MESSAGES))).isEqualTo(STATES);
    }

    @Test
    void comparesWithTheExchangeAndLeavesOutTheOrdersNamed() throws IOException {
        Path messages = write(MESSAGES + "34202,1,40,1,985000,1\n");
        Path states = Files.write(
                directory.resolve("states.csv"),
                STATES.stream()
                        .flatMap(state -> IntStream.of(1, 2).mapToObj(deeper -> state + ",2000000," + deeper + ",1,1"))
                        .toList());

        Example.Result different = Example.run("replay", messages, "--compare", states);
        assertThat(different.status()).isEqualTo(1);
        assertThat(different.output().get(0)).contains("The first 7 ", "replay has 9999999999,0,985000,1", "no more");
        assertThat(Example.outputOf("replay", messages, "--compare", states, "--leave-out", 40))
                .containsExactly("All 7 states of the top of the book are equal.");
        assertThat(Example.refusalOf("replay", messages, "--leave-out", 41)).contains("no order 41");
    }

    @Test
    void levelMayHaveMoreOrdersThanATransactionCanRead() throws IOException {
        Path messages = Files.write(
                directory.resolve("deep.csv"),
                IntStream.rangeClosed(1, 1_100)
                        .mapToObj(id -> id < 1_100 ? "1,1," + id + ",2,50,1" : "1,3,0,1,60,1")
                        .toList());
        assertThat(Example.outputOf("replay", messages)).endsWith("9999999999,0,60,1", "9999999999,0,50,2198");
    }

    @Test
    void readsFilesAsSpreadsheetsSaveThem() throws IOException {
        String saved = "\uFEFF# time;type\r\n\r\n"
                + MESSAGES.replace(",", "\"; \"").replace('.', ',').replaceAll("(.+)\n", "\"$1.0\";\r\n");
        assertThat(Example.outputOf("replay", write(saved))).isEqualTo(STATES);
        Path wide =
                Files.writeString(directory.resolve("wide.csv"), saved.replace(';', '\t'), StandardCharsets.UTF_16LE);
        assertThat(Example.outputOf("replay", wide)).isEqualTo(STATES);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Time,Type,ID,Size,Price,Side | time in column 1 must be in seconds after midnight, not "Time"
            '#DIV/0!,1,40,1,985000,1'    | time in column 1
            34202,1,40,1                 | expected TIME,TYPE,ID,SHARES,PRICE,SIDE, but found 4 columns
            34202,8,40,1,985000,1        | type in column 2 must be a whole number from 1 to 7
            34202,1,4.01E+07,1,985000,1  | order id in column 3
            34202,1,40,1.000,985000,1    | number of shares in column 4
            34202,1,40,1,98.5,1          | price in ten-thousandths of a dollar in column 5
            34202,1,40,1,985000,0        | side in column 6 is 0
            """)
    void badLineIsNamedAndCanBeCommentedOut(String line, String error) throws IOException {
        assertThat(Example.refusalOf("replay", write(MESSAGES + line))).contains("messages.csv, line 11: ", error);
        assertThat(Example.outputOf("replay", write(MESSAGES + "#" + line))).isEqualTo(STATES);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            34202,1,30,10,980000,1 | 30 | is already in the book
            34202,3,20,50,990000,1 | 20 | is not in the book
            34202,2,30,11,980000,1 | 30 | has only 10 shares left
            34202,2,30,1,970000,1  | 30 | has side 1 and price 980000
            """)
    void messageThatDoesNotFitTheBookIsNamedAndItsOrderCanBeLeftOut(String line, long id, String error)
            throws IOException {
        Path messages = write(MESSAGES + line);
        assertThat(Example.refusalOf("replay", messages)).contains("line 11: ", error, "--leave-out " + id);
        assertThat(Example.outputOf("replay", messages, "--leave-out", id)).startsWith(STATES.get(0));
    }

    @Test
    void fileWithoutMessagesIsRefused() throws IOException {
        assertThat(Example.refusalOf("replay", directory.resolve("absent.csv"))).contains("does not exist");
        assertThat(Example.refusalOf("replay", directory)).contains("Cannot read");
        assertThat(Example.refusalOf("replay", write("\n"))).contains("has no data");
        assertThat(Example.refusalOf("replay", write("PK\3\4\0\0"))).contains("not text");
        assertThat(Example.refusalOf("replay", write(MESSAGES), "--compare")).startsWith("Usage");
    }

    private Path write(String text) throws IOException {
        return Files.writeString(directory.resolve("messages.csv"), text);
    }
}
