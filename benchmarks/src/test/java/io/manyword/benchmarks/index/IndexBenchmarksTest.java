package io.manyword.benchmarks.index;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.benchmarks.Contender;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each benchmark checks its own results when it ends. */
class IndexBenchmarksTest {
    @TempDir
    Path directory;

    @ParameterizedTest
    @EnumSource(names = {"MANYWORD", "LMDB"})
    void bookQuotesTheBestPriceOfEachSide(Contender contender) throws IOException {
        Path file = Files.writeString(directory.resolve("messages.csv"), """
                1.0,1,1,10,500,1
                1.1,1,2,5,500,1
                1.2,1,3,7,600,-1
                1.3,5,0,9,550,1
                1.4,4,1,4,500,1
                1.5,3,9,2,590,-1
                """);
        List<Long> quotes = new ArrayList<>();
        try (Book book = Book.open(contender, directory.resolve("book"))) {
            Flows.read(file).forEach(message -> quotes.add(book.apply(message)));
        }
        assertThat(quotes).hasSize(9).endsWith(0L);
        assertThat(quotes.subList(3, 5))
                .containsExactly(
                        3 * Book.quote(500, 11) + Book.quote(600, 7), 3 * Book.quote(500, 11) + Book.quote(590, 2));
    }

    @ParameterizedTest
    @EnumSource(names = {"MANYWORD", "LMDB"})
    void scanFollowsTheRanks(Contender contender) {
        try (IndexedRows rows = IndexedRows.open(contender, directory.resolve("rows"))) {
            for (int id = 1; id <= 5; id++) {
                rows.insert(id, 10 - id, 1L << id);
            }
            rows.remove(3);
            assertThat(rows.sum(6, 2)).isEqualTo(16 + 4);
        }
    }
}
