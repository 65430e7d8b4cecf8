package io.manyword.benchmarks.run;

import java.util.List;
import java.util.Locale;

/** Horizontal bars on a linear scale from zero, with a line of small print for each note. */
record Chart(String title, String unit, List<Bar> bars, List<String> notes) {
    private static final int WIDTH = 760;
    private static final int LEFT = 190;
    private static final int LONGEST = 400;
    private static final int TOP = 60;
    private static final int PITCH = 30;
    private static final int NOTE_PITCH = 16;

    /** A peer's bar is grey. */
    record Bar(String label, double value, String caption, boolean peer) {}

    String toSvg() {
        int bottom = TOP + PITCH * bars.size();
        int height = bottom + NOTE_PITCH * notes.size() + 8;
        StringBuilder svg =
                new StringBuilder(String.format(Locale.ROOT, """
                <svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="13">
                <title>%3$s</title>
                <rect width="100%%" height="100%%" fill="white"/>
                <text x="12" y="24" font-weight="bold">%3$s</text>
                <text x="12" y="44" fill="#555">%4$s</text>
                """, WIDTH, height, escaped(title), escaped(unit)));
        double greatest = bars.stream().mapToDouble(Bar::value).max().orElseThrow();
        for (int i = 0; i < bars.size(); i++) {
            Bar bar = bars.get(i);
            int top = TOP + PITCH * i;
            long length = Math.max(1, Math.round(LONGEST * bar.value() / greatest));
            svg.append(String.format(
                    Locale.ROOT,
                    """
                    <text x="%d" y="%d" text-anchor="end">%s</text>
                    <rect x="%d" y="%d" width="%d" height="20" fill="%s"/>
                    <text x="%d" y="%2$d">%s</text>
                    """,
                    LEFT - 8,
                    top + 15,
                    escaped(bar.label()),
                    LEFT,
                    top,
                    length,
                    bar.peer() ? "#999" : "#2166ac",
                    LEFT + length + 6,
                    escaped(bar.caption())));
        }
        for (int i = 0; i < notes.size(); i++) {
            svg.append(String.format(
                    Locale.ROOT,
                    "<text x=\"12\" y=\"%d\" font-size=\"11\" fill=\"#555\">%s</text>\n",
                    bottom + NOTE_PITCH * i + 12,
                    escaped(notes.get(i))));
        }
        return svg.append("</svg>\n").toString();
    }

    private static String escaped(String text) {
        return text.replace("&", "&amp;").replace("<", "&lt;");
    }
}
