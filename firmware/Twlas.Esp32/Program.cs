namespace Twlas.Esp32
{
    internal static class Program
    {
        public static void Main()
        {
            Application application = new();
            while (true)
            {
                application.Step();
            }
        }
    }
}
