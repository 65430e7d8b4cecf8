/** Opens and ends views: for openers that may write, on behalf of those that may not, and for viewers that have died. */
@NullMarked
package io.manyword.storage.views;

import org.jspecify.annotations.NullMarked;
