namespace Twlas.Settings
{
    /// <summary>
    /// Hands out a file's lines as lower-case ASCII without comments, whatever the encoding. No key or
    /// value needs more than ASCII, so code pages need no guessing: other characters become question marks.
    /// </summary>
    internal sealed class SettingsText
    {
        public const int MaxLineLength = 300;

        public int LineNumber;

        /// <summary>Whether the latest line was cut at <see cref="MaxLineLength"/>.</summary>
        public bool TooLong;

        private readonly byte[] _file;
        private readonly char[] _line = new char[MaxLineLength];
        private readonly bool _utf16Le;
        private readonly bool _utf16Be;
        private int _at;

        public SettingsText(byte[] file)
        {
            _file = file;
            if (file.Length >= 2)
            {
                _utf16Le = (file[0] == 0xFF && file[1] == 0xFE) || (file[0] != 0 && file[1] == 0);
                _utf16Be = (file[0] == 0xFE && file[1] == 0xFF) || (file[0] == 0 && file[1] != 0);
            }
        }

        /// <summary>The next line, trimmed, or null at the end of the file.</summary>
        public string? NextLine()
        {
            int c = Next();
            if (c < 0)
            {
                return null;
            }

            LineNumber++;
            TooLong = false;
            int length = 0;
            bool inComment = false;
            for (; c >= 0 && c != '\n' && c != '\r'; c = Next())
            {
                inComment = inComment || c == '#';
                if (inComment)
                {
                    continue;
                }

                char plain = Simplify(c);
                if (length > 0 && StartsComment(plain, length))
                {
                    inComment = true;
                    length = plain == '/' ? length - 1 : LastVisible(length);
                }
                else if (length == 0 && plain == ';')
                {
                    inComment = true;
                }
                else if (plain != ' ' || (length > 0 && _line[length - 1] != ' '))
                {
                    TooLong = TooLong || length == MaxLineLength;
                    if (!TooLong)
                    {
                        _line[length++] = plain;
                    }
                }
            }

            int afterReturn = _at;
            if (c == '\r' && Next() != '\n')
            {
                _at = afterReturn;
            }

            return length == 0 ? "" : new string(_line, 0, length).Trim();
        }

        private static char Simplify(int c)
        {
            if (c > '"' && c < 127 && c != '\'')
            {
                return (char)(c >= 'A' && c <= 'Z' ? c + 32 : c);
            }

            bool isQuote = c == '"' || c == '\'' || (c >= 0x2018 && c <= 0x201E);
            bool isBlank = c <= ' ' || c == 0xA0 || c == 0xFEFF || c == 0x200B || c == 0x202F;
            if (isQuote || isBlank)
            {
                return ' ';
            }

            // Word processors turn a hyphen into a minus sign or an en dash.
            return c == 0x2212 || c == 0x2013 ? '-' : '?';
        }

        // A semicolon also separates numbers written with decimal commas, so only a word after it makes a comment.
        private bool StartsComment(char next, int length) =>
            next == '/' ? _line[length - 1] == '/' : next >= 'a' && next <= 'z' && _line[LastVisible(length)] == ';';

        private int LastVisible(int length) => _line[length - 1] == ' ' ? length - 2 : length - 1;

        private int Next()
        {
            byte[] file = _file;
            int left = file.Length - _at;
            if (left <= 0)
            {
                return -1;
            }

            int first = file[_at++];
            if (_utf16Le || _utf16Be)
            {
                int second = left > 1 ? file[_at++] : 0;
                return _utf16Le ? first | (second << 8) : (first << 8) | second;
            }

            // What is not sound UTF-8 of two or three bytes stays undecoded, so that no code page's letters can turn into a line end.
            int following = first < 0xE0 ? 1 : 2;
            int code = first < 0xC2 || first > 0xEF || left <= following ? 0 : first & (0x3F >> following);
            for (int i = 0; i < following && code != 0; i++)
            {
                code = (file[_at + i] & 0xC0) == 0x80 ? (code << 6) | (file[_at + i] & 0x3F) : 0;
            }

            _at += code == 0 ? 0 : following;
            return code == 0 ? first : code;
        }
    }
}
