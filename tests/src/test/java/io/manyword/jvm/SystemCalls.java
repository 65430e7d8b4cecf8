package io.manyword.jvm;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What strace saw a process do to files, in order. */
final class SystemCalls {
    enum Kind {
        /** Also a shared mapping for writing, since the writes through it cannot be seen. */
        WRITE,
        SYNC,
        /** A file or directory is created. */
        CREATE,
        /** A file gets a name by a link or a rename. */
        NAME,
        DELETE
    }

    /**
     * One call. Threads overlap, so it has a line of the trace where it starts, and one where it ends.
     *
     * @param path the file, or the name that the call makes
     * @param file the same for all names of one file
     * @param offset of a write, or -1 if it has none
     */
    record Call(Kind kind, Path path, Object file, long offset, int start, int end) {
        boolean on(String suffix) {
            return path.toString().endsWith(suffix);
        }

        @Override
        public String toString() {
            return kind + " " + path.getFileName() + " in line " + (start + 1);
        }
    }

    private static final String TRACED =
            "trace=/^(p?write(64|v)?|ftruncate|mmap|f(data)?sync|open(at)?|(sym|un)?link(at)?|rename(at2?)?|mkdir(at)?)$";
    private static final String UNFINISHED = " <unfinished ...>";
    private static final Pattern LINE = Pattern.compile("(\\d+) +(?:<\\.\\.\\. \\w+ resumed>)?(.*)");
    private static final Pattern CALL = Pattern.compile("(\\w+)\\((.*)\\) += (-?)\\w+.*");
    private static final Pattern DESCRIPTOR = Pattern.compile("\\d+<(/[^>]*?)(?: \\(deleted\\))?>");
    private static final Pattern QUOTED = Pattern.compile("\"([^\"]*)\"");

    private final List<Call> calls = new ArrayList<>();
    private final Map<Path, Object> files = new HashMap<>();

    SystemCalls(Path trace) throws IOException {
        List<String> lines = Files.readAllLines(trace);
        Map<String, Integer> unfinished = new HashMap<>();
        for (int number = 0; number < lines.size(); number++) {
            Matcher line = LINE.matcher(lines.get(number));
            if (!line.matches()) {
                continue;
            }
            if (line.group(2).endsWith(UNFINISHED)) {
                unfinished.put(line.group(1), number);
            } else {
                Integer start = unfinished.remove(line.group(1));
                String head = start == null
                        ? ""
                        : lines.get(start).replaceFirst("\\d+ +", "").replace(UNFINISHED, "");
                parse(head + line.group(2), start == null ? number : start, number);
            }
        }
    }

    /** The start of a command that traces the rest of it. */
    static List<String> tracer(Path trace) {
        return List.of(
                "strace",
                "-f",
                "--seccomp-bpf",
                "-qq",
                "-y",
                "-s0",
                "-e",
                "signal=none",
                "-e",
                TRACED,
                "-o",
                trace.toString());
    }

    /** Those that ended between two lines. */
    List<Call> between(int after, int before, Kind... kinds) {
        return calls.stream()
                .filter(call -> call.end() > after
                        && call.end() < before
                        && List.of(kinds).contains(call.kind()))
                .toList();
    }

    /** The syncs of a file that lie wholly between two lines. */
    List<Call> syncs(Object file, int after, int before) {
        return between(after, before, Kind.SYNC).stream()
                .filter(call -> call.start() > after && call.file().equals(file))
                .toList();
    }

    /** The file that had the name last. */
    Object fileAt(Path path) {
        return files.computeIfAbsent(path, unknown -> new Object());
    }

    private void parse(String text, int start, int end) {
        Matcher call = CALL.matcher(text);
        if (!call.matches() || !call.group(3).isEmpty()) {
            return;
        }
        String name = call.group(1).replaceFirst("at2?$", "");
        String arguments = call.group(2);
        List<Path> names = QUOTED.matcher(arguments)
                .results()
                .map(found -> Path.of(found.group(1)))
                .toList();
        Path last = names.isEmpty() ? null : names.get(names.size() - 1);
        switch (name) {
            case "link", "rename" -> {
                files.put(last, fileAt(names.get(0)));
                add(Kind.NAME, last, -1, start, end);
            }
            case "open", "mkdir", "symlink" -> {
                if (!name.equals("open")
                        || arguments.contains("O_EXCL")
                        || (arguments.contains("O_CREAT") && !files.containsKey(last))) {
                    files.remove(last);
                    add(Kind.CREATE, last, -1, start, end);
                }
            }
            case "unlink" -> add(Kind.DELETE, last, -1, start, end);
            default -> parseUseOfDescriptor(name, arguments, start, end);
        }
    }

    private void parseUseOfDescriptor(String name, String arguments, int start, int end) {
        Matcher descriptor = DESCRIPTOR.matcher(arguments);
        if (descriptor.find() && (!name.equals("mmap") || arguments.contains("PROT_WRITE, MAP_SHARED"))) {
            long offset = name.startsWith("pwrite")
                    ? Long.parseLong(arguments.substring(arguments.lastIndexOf(' ') + 1))
                    : -1;
            add(name.endsWith("sync") ? Kind.SYNC : Kind.WRITE, Path.of(descriptor.group(1)), offset, start, end);
        }
    }

    private void add(Kind kind, Path path, long offset, int start, int end) {
        calls.add(new Call(kind, path, fileAt(path), offset, start, end));
    }
}
