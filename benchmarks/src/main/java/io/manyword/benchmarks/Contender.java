package io.manyword.benchmarks;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;

/** Who runs a workload. A benchmark takes one as its parameter {@code contender}. */
public enum Contender {
    MANYWORD("Manyword", "raw-access"),
    MANYWORD_NO_FLAGS("Manyword, no JVM flags", "none"),
    CHRONICLE_MAP("Chronicle Map", "chronicle-map"),
    CHRONICLE_QUEUE("Chronicle Queue", "chronicle-map"),
    LMDB("LMDB", "lmdb"),
    SQLITE("SQLite", "none"),
    AGRONA("Agrona's ManyToOneRingBuffer", "agrona"),
    SEQUENCE_LOCK("Sequence lock", "raw-access");

    private final String label;
    private final String flagsFile;

    Contender(String label, String flagsFile) {
        this.label = label;
        this.flagsFile = flagsFile;
    }

    public String label() {
        return label;
    }

    public boolean isPeer() {
        return this != MANYWORD && this != MANYWORD_NO_FLAGS;
    }

    /** The flags in one line: spelled out if there is one, and otherwise by their file. */
    public String flagsInBrief() {
        List<String> flags = jvmFlags();
        return switch (flags.size()) {
            case 0 -> "none";
            case 1 -> flags.get(0);
            default -> "the " + flags.size() + " in benchmarks/src/main/resources/flags/" + flagsFile;
        };
    }

    /** The flags are kept in argument files, so that the JVM of the tests can be given the same ones. */
    public List<String> jvmFlags() {
        try (InputStream file = Objects.requireNonNull(Contender.class.getResourceAsStream("/flags/" + flagsFile))) {
            return new String(file.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .filter(line -> line.startsWith("-"))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
