package io.manyword.replication.node;

import io.manyword.Change;
import io.manyword.ChangeFeed;
import io.manyword.Field;
import io.manyword.ManywordException;
import io.manyword.Row;
import io.manyword.Store;
import io.manyword.memory.Blanks;
import io.manyword.storage.file.StoreDraft;
import io.manyword.storage.replica.Divergence;
import io.manyword.storage.replica.Ledger;
import io.manyword.storage.replica.Member;
import java.io.BufferedWriter;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.lang.System.Logger.Level;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Keeps for the operator what a store has that its replacement will lack. */
record Evidence(Setup setup, Store store, Member member) {
    /**
     * Writes the commits that only this store may have, if there are any, as one line of JSON for each change. If its journal
     * cannot give them, it keeps the whole store.
     */
    void keepUndoneCommits(Ledger group) throws IOException {
        long from = member.unconfirmedFrom(group);
        try {
            if (from < 0 || !member.hasCommitsFrom(from)) {
                return;
            }
            writeCommits(from, member.knowsItsEnd(group));
        } catch (Divergence | ManywordException | IllegalArgumentException lost) {
            setup.log(Level.WARNING, "cannot read the commits that are being undone: " + lost.getMessage());
            keepStore();
        }
    }

    private void writeCommits(long from, boolean exact) throws IOException {
        Path file = setup.directory().resolve("undone-" + member.ledger().term() + "-" + from + ".jsonl");
        Path draft = setup.directory().resolve("undone.draft");
        Files.deleteIfExists(draft);
        Blanks.createPrivate(draft);
        store.sync();
        long commits = 0;
        try (FileOutputStream bytes = new FileOutputStream(draft.toFile());
                Writer out = new BufferedWriter(new OutputStreamWriter(bytes, StandardCharsets.UTF_8));
                ChangeFeed feed = store.changes(from)) {
            for (List<Change> changes = feed.poll(); !changes.isEmpty(); changes = feed.poll()) {
                commits++;
                for (Change change : changes) {
                    out.write(lineOf(commits, change));
                }
            }
            out.flush();
            bytes.getFD().sync();
        }
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        StoreDraft.syncDirectory(file);

        setup.log(
                Level.WARNING,
                commits + " commits of " + store + " were never confirmed, and are being undone. They are kept in "
                        + file + "."
                        + (exact
                                ? ""
                                : " This node was away too long to know where the group's own commits end, so the group may have kept the first of them."));
    }

    /** For a store whose rows differ from the primary's, since either may be the damaged one. */
    void keepStore() {
        Path file = setup.directory()
                .resolve("diverged-" + member.ledger().term() + "-"
                        + member.ledger().index() + ".mw");
        try {
            if (!Files.exists(file)) {
                store.snapshot(file);
            }
            setup.log(
                    Level.WARNING,
                    "keeps a snapshot of " + store + " as " + file + ". Delete it when you need it no more.");
        } catch (ManywordException | UncheckedIOException e) {
            setup.log(Level.WARNING, "cannot keep a snapshot of " + store + ": " + e.getMessage());
        }
    }

    private static String lineOf(long commit, Change change) {
        Object key = change.key();
        Row row = change.row();
        return "{\"commit\":" + commit + ",\"object\":" + json(change.object()) + ",\"change\":"
                + json(change.kind().name().toLowerCase(Locale.ROOT)) + (key == null ? "" : ",\"key\":" + json(key))
                + (row == null ? "" : ",\"row\":" + json(row, change::has)) + "}\n";
    }

    /** A record lacks the long values that its commit left alone. */
    private static String json(Row row, Predicate<Field> isKnown) {
        return row.layout().fields().stream()
                .filter(isKnown)
                .map(field -> json(field.name()) + ":" + json(row.getObject(field)))
                .collect(Collectors.joining(",", "{", "}"));
    }

    private static String json(@Nullable Object value) {
        if (value instanceof Row row) {
            return json(row, field -> true);
        }
        if (value instanceof byte[] bytes) {
            return json(HexFormat.of().formatHex(bytes));
        }
        if (value instanceof String || (value instanceof Double number && !Double.isFinite(number))) {
            StringBuilder text = new StringBuilder("\"");
            value.toString()
                    .chars()
                    .forEach(c -> text.append(
                            c < ' ' || c == '"' || c == '\\' ? String.format("\\u%04x", c) : Character.toString(c)));
            return text.append('"').toString();
        }
        return String.valueOf(value);
    }
}
