package io.manyword;

import io.manyword.engine.rows.Tactics;
import java.util.stream.Stream;
import org.junit.jupiter.api.TestInfo;

/** The ways in which a client can be made to commit. Each test of a {@link StoreFixture} runs with every one. */
enum CommitStyle {
    DEFAULT(StoreOptions.defaults()),
    /** Resets a rival at first sight, which makes resets frequent. */
    IMPATIENT(StoreOptions.defaults().tactics(new Tactics(0))),
    CONTENDED(StoreOptions.defaults().forceContendedPath(true));

    private final StoreOptions options;

    CommitStyle(StoreOptions options) {
        this.options = options;
    }

    /** All, unless the property {@code commit.styles} names some. A class whose threads race always gets all. */
    static Stream<CommitStyle> chosenFor(TestInfo test) {
        String names = System.getProperty("commit.styles");
        return names == null || test.getTags().contains("races")
                ? Stream.of(values())
                : Stream.of(names.split(",")).map(CommitStyle::valueOf);
    }

    StoreOptions options() {
        return options;
    }
}
