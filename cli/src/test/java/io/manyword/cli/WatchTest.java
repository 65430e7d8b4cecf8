package io.manyword.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.FeedOptions;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class WatchTest extends CommandTestBase {
    private Path store;

    @BeforeEach
    void commitSomeChanges() {
        store = directory.resolve("a.mw");
        Store.open(store, StoreOptions.defaults().journal(directory.resolve("journal")))
                .close();
        run(0, "create @a.mw t --key-type text(4) --layout s:text(8)");
        run(0, "create @a.mw u --rows 2 --layout n:long");
        run(0, "put @a.mw t k s=a\033\nb");
        run(0, "put @a.mw u 1 n=5");
        run(0, "remove @a.mw t k");
    }

    @Test
    void theFeedShowsEveryCommitInOrderAndWritesNothing() throws IOException {
        byte[] before = Files.readAllBytes(store);
        List<String> lines = run(0, "watch @a.mw --from 0 --count 1").lines().toList();
        assertThat(lines)
                .map(line -> line.replaceFirst("^\\d+ ", ""))
                .containsExactly("created t", "created u", "put t k  s: a\\u001b\\nb", "put u 1  n: 5", "removed t k");
        assertThat(run(0, "watch @a.mw --count 1 --from " + lines.get(2).split(" ", 2)[0])
                        .lines())
                .containsExactlyElementsOf(lines.subList(3, 5));
        assertThat(run(0, "watch @a.mw --count 2 --millis 1")).isEmpty();
        assertThat(store).hasBinaryContent(before);
    }

    @Test
    void aLongValueIsShownOnlyByTheCommitThatWroteIt() {
        String key = "k".repeat(70);
        String text = "x".repeat(5000);
        run(0, "create @a.mw pages --key-type text --layout body:text,hits:long");
        run(0, "put @a.mw pages " + key + " body=" + text);
        run(0, "put @a.mw pages " + key + " hits=1");
        assertThat(run(0, "get @a.mw pages " + key)).contains(text);
        List<String> lines =
                run(0, "watch @a.mw pages --from 0 --count 1").lines().toList();
        assertThat(lines.get(1)).contains(key, text);
        assertThat(lines.get(2)).endsWith(key + "  hits: 1");
        run(0, "verify @a.mw");
    }

    @Test
    void aNameNarrowsTheFeed() {
        assertThat(run(0, "watch @a.mw u --from 0 --count 1 --json").replaceAll("\"position\":\\d+,", ""))
                .isEqualTo("""
                        {"changes":[{"kind":"created","object":"u"}]}
                        {"changes":[{"kind":"put","object":"u","key":1,"row":{"n":5}}]}
                        """);
    }

    @Test
    void beforeDurableItPrintsMarksToGoOnFrom() {
        try (Store writer = Store.open(store)) {
            Table table = writer.table("u");
            writer.transact(tx -> tx.row(table, 0).set(table.layout().longField("n"), 6));
            List<String> lines = run(0, "watch @a.mw u --before-durable --from 0 --count 1")
                    .lines()
                    .toList();

            assertThat(lines).hasSize(3).last().asString().endsWith(" put u 0  n: 6");
            String mark = lines.get(1).split(" ", 2)[0];
            assertThat(run(0, "watch @a.mw u --before-durable --count 1 --json --from " + mark))
                    .contains("\"mark\":\"" + lines.get(2).split(" ", 2)[0], "\"n\":6")
                    .hasLineCount(1);
        }
    }

    @Test
    void consumersAreListedWithTheirLagAndRemoved() {
        try (Store writer = Store.open(store)) {
            writer.consumer("audit", FeedOptions.defaults().only("u")).close();
        }
        run(0, "put @a.mw t k s=a");
        assertThat(run(0, "consumer list @a.mw")).contains("name: audit", "lagBytes: 0;", "only: u");
        run(0, "put @a.mw u 1 n=7");
        assertThat(run(0, "info @a.mw --json")).contains("\"lagBytes\":24,");

        run(0, "consumer remove @a.mw audit");
        assertThat(run(2, "consumer remove @a.mw audit")).contains("no consumer \"audit\"");
        assertThat(run(0, "info @a.mw")).contains("consumers: 0");
    }

    @Test
    void mistakesAreExplained() {
        assertThat(run(2, "watch @a.mw --from x --count 1")).contains("a position or a mark");
        assertThat(run(2, "watch @a.mw v --count 1")).contains("no object \"v\"");
        assertThat(run(2, "watch @a.mw --from 3 --count 1")).contains("position 3");
        assertThat(run(2, "watch @a.mw t k --from 0 --count 1")).contains("--from is for the change feed");
        run(0, "create @b.mw u --rows 2 --layout n:long");
        assertThat(run(2, "watch @b.mw --count 1")).contains("has no journal", "NAME and KEY");
    }

    @Test
    @Timeout(30)
    void itEndsWhenItsReaderHasGone() throws IOException {
        OutputStream closed = OutputStream.nullOutputStream();
        closed.close();
        assertThat(Main.run(closed, OutputStream.nullOutputStream(), arguments("watch @a.mw --from 0")))
                .isEqualTo(1);
        assertThat(Thread.interrupted()).isFalse();
    }
}
