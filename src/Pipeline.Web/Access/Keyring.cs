using System.Buffers.Text;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Pipeline.Web.Access;

/// <summary>
/// The tokens in force. A login is its end time, signed with the token that it was made with. So nothing is stored, it
/// holds across restarts and on every node of a cluster, and it ends when that token is withdrawn.
/// </summary>
internal sealed class Keyring(IEnumerable<(string Token, Role Role)> tokens)
{
    // Hashed, so that comparing takes the same time whatever the lengths.
    private readonly (byte[] Key, Role Role)[] _keys = [.. tokens.Select(entry => (KeyOf(entry.Token), entry.Role))];

    public static string SignSession(string token, DateTimeOffset end) => Sign(KeyOf(token), end.ToUnixTimeSeconds());

    public Role RoleOfToken(string? token)
    {
        byte[] offered = KeyOf(token ?? "");
        return Highest(key => CryptographicOperations.FixedTimeEquals(key, offered));
    }

    public Role RoleOfSession(string? session, DateTimeOffset now)
    {
        if (session is null || !long.TryParse(session.Split('.')[0], CultureInfo.InvariantCulture, out long end)
            || end <= now.ToUnixTimeSeconds())
        {
            return Role.None;
        }

        byte[] offered = Encoding.UTF8.GetBytes(session);
        return Highest(key => CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(Sign(key, end)), offered));
    }

    private static byte[] KeyOf(string token) => SHA256.HashData(Encoding.UTF8.GetBytes(token));

    private static string Sign(byte[] key, long end)
    {
        string time = end.ToString(CultureInfo.InvariantCulture);
        byte[] signature = HMACSHA256.HashData(key, Encoding.UTF8.GetBytes($"cfltrack session 1 {time}"));
        return $"{time}.{Base64Url.EncodeToString(signature)}";
    }

    private Role Highest(Func<byte[], bool> fits) =>
        _keys.Select(entry => fits(entry.Key) ? entry.Role : Role.None).DefaultIfEmpty().Max();
}
